"""Living in a Python program: callbacks, the log, threads, signals and processes."""

import gc
import multiprocessing
import signal
import subprocess
import sys
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NoReturn

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import innerpath
from innerpath import Function, Progress, Solver, _core
from models import boxed_qp, disc, simplex


class OwnError(Exception):
    pass


@pytest.mark.parametrize("place", ["log", "callback", "function"])
def test_an_exception_comes_out_as_itself(place: str) -> None:
    error = OwnError()

    def fail(_: object) -> NoReturn:
        raise error

    options: dict[str, Any] = {} if place == "function" else {place: fail}
    problem, solver = simplex(), Solver(**options)
    if place == "function":
        problem.add_function(Function(fail))
    with pytest.raises(OwnError) as caught:
        solver.solve(problem)
    assert caught.value is error
    assert caught.traceback[-1].name == "fail"
    solver.set_options(log=None, callback=None)
    assert solver.solve(disc()).status == "optimal"


@pytest.mark.parametrize(
    ("reply", "words"),
    [
        (1.0, "must return"),
        ((1, [1, 2], np.eye(3)), "gradient of functions"),
        ((np.nan, np.ones(3), np.eye(3)), "NaN"),
    ],
)
def test_a_bad_reply_is_named(reply: Any, words: str) -> None:  # noqa: ANN401
    problem = simplex()
    problem.add_function(Function(lambda _: reply))
    with pytest.raises(ValueError, match=words):
        innerpath.solve(problem)


def test_a_callback_sees_each_iteration_and_can_stop() -> None:
    seen: list[Progress] = []
    result = innerpath.solve(disc(), callback=seen.append)
    assert seen[-1].iterations == result.iterations
    assert seen[-1].objective == pytest.approx(-9)
    stopped = innerpath.solve(disc(), callback=lambda progress: progress.iterations < 1)
    assert (stopped.status, stopped.iterations) == ("interrupted", 1)


def test_a_callback_cannot_change_what_is_in_use() -> None:
    problem, solver = disc(), Solver()
    for meddle in (
        lambda _: problem.update(c=0),
        lambda _: problem.update(c=0, lower=0),
        lambda _: problem.add_variable(),
        lambda _: solver.solve(disc()),
        lambda _: solver.set_options(threads=1),
    ):
        solver.set_options(callback=meddle)
        with pytest.raises(RuntimeError, match="in use"):
            solver.solve(problem)


def test_the_log_goes_to_python_s_stdout_as_a_notebook_needs(capsys: pytest.CaptureFixture[str]) -> None:
    innerpath.solve(disc())
    assert capsys.readouterr() == ("", "")
    innerpath.solve(disc(), verbose=True)
    assert "optimal" in capsys.readouterr().out


def test_a_cycle_through_a_function_is_collected() -> None:
    class Model:
        def __init__(self) -> None:
            self.problem = innerpath.Problem(c=[1], functions=[Function(self.square)])

        def square(self, x: np.ndarray) -> tuple[float, np.ndarray, float]:
            return x @ x, 2 * x, 2

    model = Model()
    gc.collect()
    assert_allclose(innerpath.solve(model.problem).x, -0.5, atol=1e-6)
    reference = weakref.ref(model)
    del model
    gc.collect()
    assert reference() is None


def test_other_threads_run_during_a_solve() -> None:
    """With no forced switches, the other thread can see the solver in use only if the solve lets go of the GIL."""
    problem, solver, go, seen = boxed_qp(300), Solver(threads=1), threading.Event(), threading.Event()

    def look() -> None:
        go.wait()
        try:
            solver.set_options()
        except RuntimeError:
            seen.set()

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        thread = threading.Thread(target=look)
        thread.start()
        go.set()
        for _ in range(500):
            if not seen.is_set():
                solver.solve(problem)
        thread.join()
    finally:
        sys.setswitchinterval(interval)
    assert seen.is_set()


def test_threads_solve_one_problem_at_once() -> None:
    problem = boxed_qp(200)
    with ThreadPoolExecutor(3) as pool:
        results = list(pool.map(lambda _: innerpath.solve(problem, threads=1), range(6)))
    for result in results:
        assert_array_equal(result.x, results[0].x)


def test_ctrl_c_stops_a_solve() -> None:
    """The paper's short steps would run to the time limit, and Python would see the signal only then."""
    problem, solver = boxed_qp(1500), Solver(method="target-following", steps="textbook", time_limit=60)
    former = signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_REAL, 0.2)
    try:
        with pytest.raises(KeyboardInterrupt):
            solver.solve(problem)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, former)
    with pytest.raises(ValueError, match="has not solved"):
        _core.Derivative(solver._core, problem._core, False)


@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_multiprocessing_works_after_a_threaded_solve(start: str) -> None:
    problem = boxed_qp(600)
    here = innerpath.solve(problem, threads=2)
    with multiprocessing.get_context(start).Pool(1) as pool:
        there = pool.apply_async(innerpath.solve, (problem,), {"threads": 2}).get(120)
    assert there.status == "optimal"
    assert there.objective == pytest.approx(here.objective)


@pytest.mark.parametrize("options", ["", "callback=lambda _: sum(range(10**4))", "log=lambda _: None"])
def test_python_exits_quietly_while_daemon_threads_solve(options: str) -> None:
    program = f"""
import threading, time, numpy as np, innerpath
class SlowToGo:  # so that the threads ask for the GIL while Python exits
    def __del__(self, sleep=time.sleep):
        sleep(0.2)
def work(solving):
    problem = innerpath.Problem(P=np.eye(200), c=np.arange(200) - 100, lower=0)
    while True:
        innerpath.Solver(threads=1, {options}).solve(problem)
        solving.set()
for solving in (threading.Event(), threading.Event()):
    threading.Thread(target=work, args=[solving], daemon=True).start()
    solving.wait()
np.last = SlowToGo()
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (0, "")

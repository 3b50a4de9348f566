"""The command as a solver for Pyomo, through both of its interfaces."""

import shutil
import struct
import subprocess
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pyomo.environ as pyo
import pytest
from numpy.testing import assert_allclose
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import TerminationCondition
from pyomo.core.expr.calculus.derivatives import differentiate
from pyomo.mpec import Complementarity, complements
from smooth_models import MODELS

import innerpath.pyomo

Model = pyo.ConcreteModel
IPOPT = shutil.which("ipopt", path=Path(__file__).parents[2] / "build/ipopt/bin") or shutil.which("ipopt")


def classic(model: Model, solver: str = "innerpath", **options: object) -> tuple[str, str]:
    """The termination condition and the message."""
    for name in {"dual", "rc"} - set(model.component_map()):
        model.add_component(name, pyo.Suffix(direction=pyo.Suffix.IMPORT))
    runner = pyo.SolverFactory("ipopt", executable=IPOPT) if solver == "ipopt" else pyo.SolverFactory(solver)
    results = runner.solve(model, options=options, load_solutions=False, symbolic_solver_labels=True)
    if results.solver.termination_condition == "optimal":
        model.solutions.load_from(results)
    return str(results.solver.termination_condition), results.solver.message


def newer(model: Model, **keywords: object) -> TerminationCondition:
    quiet = {"load_solutions": False, "raise_exception_on_nonoptimal_result": False}
    return SolverFactory("innerpath").solve(model, **quiet, **keywords).termination_condition


def small(goal: Callable, *rows: Callable, lower: float | None = None) -> Model:
    model = Model()
    model.x, model.y = pyo.Var(bounds=(lower, None)), pyo.Var(bounds=(lower, None))
    model.goal = pyo.Objective(expr=goal(model.x, model.y))
    for k, row in enumerate(rows):
        model.add_component(f"row{k}", pyo.Constraint(expr=row(model.x, model.y)))
    return model


def values(model: Model) -> list[float]:
    return [x.value for x in model.component_data_objects(pyo.Var)]


def check_optimal(model: Model, duals: dict, reduced_costs: dict) -> None:
    """By Pyomo's own derivatives: the gradient is the duals' combination of the rows and the bounds."""
    variables = list(model.component_data_objects(pyo.Var))
    rest = np.array(differentiate(model.goal.expr, wrt_list=variables), float) - [
        reduced_costs.get(x, 0) for x in variables
    ]
    for row in model.component_data_objects(pyo.Constraint):
        rest -= duals[row] * np.array(differentiate(row.body, wrt_list=variables))
        assert row.slack() > -1e-6
        assert abs(row.slack() * duals[row]) < 1e-6 * (1 + abs(model.goal()))
    assert_allclose(rest, 0, atol=1e-5)


@pytest.mark.parametrize("name", MODELS)
def test_both_interfaces_give_the_optimum_and_its_duals(name: str) -> None:
    model = MODELS[name](40)
    assert classic(model)[0] == "optimal"
    check_optimal(model, model.dual, model.rc)
    other = MODELS[name](40)
    results = SolverFactory("innerpath").solve(other, writer_config={"linear_presolve": False})
    check_optimal(other, results.solution_loader.get_duals(), results.solution_loader.get_reduced_costs())
    assert results.incumbent_objective == pytest.approx(model.goal(), rel=1e-7)


@pytest.mark.skipif(IPOPT is None, reason="Ipopt is not installed")
@pytest.mark.parametrize("name", MODELS)
def test_values_and_duals_agree_with_ipopt_s(name: str) -> None:
    ours, theirs = MODELS[name](40), MODELS[name](40)
    assert classic(ours, tol=1e-10)[0] == classic(theirs, "ipopt", tol=1e-10)[0] == "optimal"
    assert_allclose(values(ours), values(theirs), rtol=1e-4, atol=1e-5)
    duals = [[model.dual[row] for row in model.rows.values()] for model in (ours, theirs)]
    assert_allclose(*duals, rtol=1e-4, atol=1e-5)


@pytest.mark.parametrize(
    "method", ["iri-imai", "value-estimation", "potential-reduction", "path-following", "target-following"]
)
def test_the_papers_methods_can_be_reached(method: str) -> None:
    model = small(lambda x, y: -x - y, lambda x, y: pyo.log(pyo.exp(x) + pyo.exp(y)) <= 1, lower=-5)
    assert classic(model, method=method)[0] == "optimal"
    assert model.x.value == pytest.approx(1 - np.log(2), abs=1e-3)


@pytest.mark.parametrize(
    "term",
    [
        lambda x: pyo.exp(3 - 2 * x),
        lambda x: 0.5**x,
        lambda x: -pyo.log10(3 * x),
        lambda x: -pyo.log(2 * x + 1),
        lambda x: -3 * pyo.sqrt(2 * x),
        lambda x: 3 / (2 * x),
        lambda x: (x - 2) ** 4,
        lambda x: (-2 * x) ** 4 - 9 * x,
        lambda x: 2 * x * (pyo.log(3 * x) - 1),
        lambda x: (x + 1) * pyo.log(2 * x + 2) - 4 * x,
        lambda x: 4 * pyo.log(2 + 3 * pyo.exp(-2 * x)),
        lambda x: abs(x - 2) ** 3,
        lambda x: 2 * x**2 - pyo.exp(-x) - 5 * x,
        lambda x: (x - 3) * (2 * x + 1),
    ],
)
def test_each_form_of_a_term_keeps_its_value_and_slope(term: Callable) -> None:
    model = small(lambda x, y: term(x) + 0.5 * x + y, lower=0)
    condition, message = classic(model)
    assert condition == "optimal"
    check_optimal(model, model.dual, model.rc)
    assert float(message.split("objective ")[1].split(",")[0]) == pytest.approx(model.goal(), abs=1e-7)


def test_every_other_ending_arrives_as_its_condition() -> None:
    infeasible = small(lambda x, y: x, lambda x, y: pyo.exp(x) + pyo.exp(y) <= 1, lambda x, y: x + y >= 0)
    unbounded = small(lambda x, y: x + y**2, lambda x, y: pyo.exp(x) + y <= 1)
    crossed = small(lambda x, y: x + y, lower=1)
    crossed.x.setub(0)
    assert (classic(infeasible)[0], newer(infeasible)) == (
        "infeasible",
        TerminationCondition.provenInfeasible,
    )
    assert (classic(unbounded)[0], newer(unbounded)) == ("unbounded", TerminationCondition.unbounded)
    assert classic(crossed)[0] == "infeasible"
    model = MODELS["geometric"](40)
    assert (classic(model, time_limit=0)[0], newer(model, time_limit=1e-9)) == (
        "maxIterations",
        TerminationCondition.maxTimeLimit,
    )
    assert newer(model, solver_options={"max_iterations": 1}) == TerminationCondition.iterationLimit
    assert newer(small(lambda x, y: x, lambda x, y: pyo.exp(x) == y)) == TerminationCondition.error


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (lambda x, y: pyo.exp(x) + pyo.exp(y) == 9, "row 'row0' is a nonlinear equality"),
        (lambda x, y: pyo.inequality(1, x**2 + y**2, 2), "row 'row0' is curved and has two sides"),
        (lambda x, y: pyo.log(x + y) <= 1, "row 'row0' must be convex"),
        (lambda x, y: x * pyo.exp(y) <= 9, "row 'row0' must be convex"),
        (lambda x, y: x * y <= 1, "row 'row0'"),
        (lambda x, y: abs(x) + y <= 1, "row 'row0' has abs"),
    ],
)
def test_a_row_that_is_not_convex_and_smooth_is_refused_by_name(row: Callable, cause: str) -> None:
    condition, message = classic(small(lambda x, y: x + y, row, lower=0))
    assert condition == "internalSolverError"
    assert cause in message


def test_integers_complementarity_and_unknown_options_are_refused() -> None:
    model = small(lambda x, y: x + y, lower=0)
    assert "there is no option 'tolerance'" in classic(model, tolerance=1)[1]
    assert "ignored the option mu_strategy" in classic(model, mu_strategy="adaptive")[1]
    model.y.domain = pyo.Integers
    assert "variable 'y' is an integer" in classic(model)[1]
    model.y.domain = pyo.Reals
    model.either = Complementarity(expr=complements(model.x >= 0, model.y >= 0))
    assert "is a complementarity" in classic(model)[1]


def test_an_odd_power_is_not_cut_to_its_convex_half() -> None:
    assert "must be convex" in classic(small(lambda x, y: x**3 + x + y, lower=-2))[1]


def test_wrong_curvature_is_found_where_the_hessian_vanishes() -> None:
    assert "must be concave" in classic(small(lambda x, y: x**2 + y**2, lambda x, y: x**4 >= 1))[1]
    assert "must be convex" in classic(small(lambda x, y: x**3 + y**2))[1]


def test_a_square_far_from_the_origin_keeps_its_digits() -> None:
    model = small(lambda x, y: x + y, lambda x, y: (x - 1e8) ** 2 + (y - 1e8) ** 2 <= 2)
    assert classic(model, tol_rel=1e-13)[0] == "optimal"
    assert model.dual[model.row0] == pytest.approx(-0.5, rel=1e-3)
    model.x.setlb(1e8 + 50)
    assert classic(model)[0] == "infeasible"


def test_an_equality_may_define_the_objective_s_variable() -> None:
    model = small(lambda x, y: 2 * y, lambda x, y: y == pyo.exp(x) - x)
    assert classic(model)[0] == "optimal"
    assert_allclose([model.x.value, model.y.value, abs(model.dual[model.row0])], [0, 1, 2], atol=1e-4)
    model.y.setlb(3)
    assert "bound of variable 'y'" in classic(model)[1]
    bounded = small(lambda x, y: y - x, lambda x, y: y == pyo.exp(-x) - x, lower=0)
    assert "bound of variable 'y'" in classic(bounded)[1]


def test_a_domain_may_be_known_only_from_the_linear_rows() -> None:
    model = small(
        lambda x, y: (x - 50) ** 2 / (y - x - 70) + y, lambda x, y: y - x >= 71, lambda x, y: x >= 52
    )
    assert classic(model)[0] == "optimal"
    assert_allclose(values(model), [52, 124], rtol=1e-4)


def test_a_defined_variable_serves_several_rows_and_a_start_is_used() -> None:
    model = small(lambda x, y: -x - 2 * y)
    model.shared = pyo.Expression(expr=pyo.exp(model.x) + pyo.exp(model.y) + model.y)
    model.rows = pyo.ConstraintList()
    model.rows.add(model.shared <= 3)
    model.rows.add(model.shared + pyo.sqrt(1 + model.x**2) <= 4)
    assert classic(model)[0] == "optimal"
    check_optimal(model, model.dual, model.rc)
    model.x.value, model.y.value = -3, -4
    SolverFactory("innerpath").solve(
        model, solver_options={"max_iter": 0}, raise_exception_on_nonoptimal_result=False
    )
    assert_allclose(values(model), [-3, -4])


@pytest.mark.parametrize(
    ("money", "size", "row"),
    [(1e9, 1, 1), (1e-9, 1, 1), (1, 1e6, 1), (1, 1e-6, 1), (1, 1, 1e9), (1e9, 1e9, 1e-9)],
)
def test_units_do_not_change_the_answer(money: float, size: float, row: float) -> None:
    def solve(money: float, size: float, row: float) -> np.ndarray:
        model = Model()
        model.x = pyo.Var(range(12), bounds=(0, None))
        x = [each / size for each in model.x.values()]
        model.budget = pyo.Constraint(expr=sum(x) >= 12)
        model.cap = pyo.Constraint(expr=row * pyo.log(sum(pyo.exp(each) for each in x)) <= row * 3.6)
        model.goal = pyo.Objective(
            expr=money * sum((k + 1) * pyo.sqrt(1 + each**2) for k, each in enumerate(x))
        )
        assert classic(model)[0] == "optimal"
        return np.array(values(model)) / size

    assert_allclose(solve(money, size, row), solve(1, 1, 1), atol=1e-4)


def command(*words: object, **keywords: dict) -> subprocess.CompletedProcess:
    return subprocess.run(
        ["innerpath", *map(str, words)], capture_output=True, text=True, check=False, **keywords
    )


def test_a_binary_file_is_solved_and_a_cut_one_is_refused(tmp_path: Path) -> None:
    header = b"b3 1 1 0\n1 0 1 0 0\n0 1\n0 0\n0 1 0\n0 0 1 1\n0 0 0 0 0\n0 1\n0 0\n0 0 0 0 0\n"
    body = struct.pack("<ciicici", b"O", 0, 0, b"o", 44, b"v", 0) + b"b3"
    body += struct.pack("<ciciiid", b"k", 0, b"G", 0, 1, 0, -1)
    file = tmp_path / "model.nl"
    file.write_bytes(header + body)  # exp(x) - x
    assert "objective 1," in command(tmp_path / "model", "-AMPL").stdout
    assert (tmp_path / "model.sol").exists()
    assert command("solve", file).returncode == 0
    for length in range(0, len(header + body), 3):
        file.write_bytes((header + body)[:length])
        done = command(file, "-AMPL")
        assert done.returncode == 2 or "refused" in done.stdout


def test_the_command_answers_as_ampl_expects(tmp_path: Path) -> None:
    assert command("-v").stdout == f"innerpath {innerpath.__version__}\n"
    assert "time_limit" in command("-=").stdout
    file = tmp_path / "model.nl"
    MODELS["logistic"](10).write(str(file))
    env = {"PATH": str(Path(shutil.which("innerpath")).parent), "innerpath_options": "max_iter 1 outlev=0"}
    assert "iteration_limit" in command(file, "-AMPL", env=env).stdout
    assert "optimal" in command(file, "-AMPL", "max_iter=50", env=env).stdout
    assert command("solve", file, "-q", "-o", "-").stdout.count('"v') == 10 + len(
        ["version", "variable_names"]
    )

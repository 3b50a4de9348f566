"""Runs work in a child process, which can be stopped at a time limit and may crash without harm."""

from __future__ import annotations

import ctypes
import multiprocessing
import os
import resource
import signal
from collections.abc import Callable
from multiprocessing.connection import Connection
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")
# Work calls this with the seconds that it may take from now on, or with None to lift the limit.
SetLimit = Callable[[float | None], None]

# Children are forked from a process that has imported the solvers and run none, so each starts fresh at once.
_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(["suite.timing", "suite.resolves.run"])
_THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "RAYON_NUM_THREADS")


class ChildError(Exception):
    """The work raised an exception, or its process died."""


def peak_memory() -> float:
    """Of this process, in bytes."""
    return 1024 * float(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0])


def reset_peak_memory() -> float:
    """Gives freed memory back, and makes the peak start again from what is left, which it returns."""
    ctypes.CDLL(None).malloc_trim(0)
    Path("/proc/self/clear_refs").write_text("5")
    return peak_memory()


def _serve(work: Callable[[SetLimit], object], threads: int, pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # A solver that would exhaust the machine fails instead, and leaves no core file.
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    if resource.getrlimit(resource.RLIMIT_DATA)[0] == resource.RLIM_INFINITY:
        resource.setrlimit(resource.RLIMIT_DATA, (memory * 3 // 4,) * 2)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    # The solvers' BLAS and thread pools have not started yet. NumPy's own BLAS keeps to one thread.
    os.environ.update(dict.fromkeys(_THREAD_VARIABLES, str(threads)))
    try:
        pipe.send(("result", work(lambda seconds: pipe.send(("limit", seconds)))))
    except Exception as error:  # noqa: BLE001 - whatever a solver raises is its failure on this problem
        pipe.send(("error", str(error) or type(error).__name__))


def run_in_child(work: Callable[[SetLimit], T], threads: int) -> T:
    """Raises TimeoutError if the work outruns a limit that it set, and ChildError if it fails."""
    receiver, sender = _CONTEXT.Pipe(duplex=False)
    child = _CONTEXT.Process(target=_serve, args=(work, threads, sender))
    child.start()
    sender.close()
    try:
        limit = None
        while receiver.poll(limit):
            subject, content = receiver.recv()
            if subject == "error":
                raise ChildError(content)
            if subject == "result":
                result: T = content
                return result
            limit = content
        raise TimeoutError
    except EOFError:
        child.join()
        raise ChildError(f"crashed with exit code {child.exitcode}") from None
    finally:
        child.kill()
        child.join()
        receiver.close()

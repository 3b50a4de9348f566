"""The installed package as a whole."""

import doctest
import importlib.metadata
import inspect
import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

import innerpath
from models import ROOT

PACKAGE = Path(innerpath.__file__).parent


def test_the_package_is_installed_with_its_version_and_types() -> None:
    assert not PACKAGE.is_relative_to(ROOT / "python")
    assert importlib.metadata.version("innerpath") == innerpath.__version__
    assert (PACKAGE / "py.typed").exists()


def test_everything_public_has_a_docstring() -> None:
    public = [getattr(innerpath, name) for name in innerpath.__all__]
    public = [thing for thing in public if inspect.isclass(thing) or inspect.isfunction(thing)]
    for kind in [thing for thing in public if inspect.isclass(thing)]:
        members = (member for name, member in vars(kind).items() if not name.startswith("_"))
        public += [member for member in members if inspect.isfunction(member) or isinstance(member, property)]
    assert len(public) > 40
    assert [thing for thing in public if not thing.__doc__] == []
    assert doctest.testmod(sys.modules[innerpath.solve.__module__]) == (0, 2)


def test_the_example_finds_the_parameter(capsys: pytest.CaptureFixture[str]) -> None:
    runpy.run_path(str(ROOT / "examples/fit_risk_aversion.py"), run_name="__main__")
    assert capsys.readouterr().out.endswith("fitted 3.0000, true 3.0000\n")


@pytest.mark.repaired
def test_it_loads_no_numerical_library_of_the_system_and_runs_beside_numpy_s() -> None:
    program = """
import numpy as np, innerpath
root = np.random.default_rng(0).normal(size=(300, 300))
p = root @ root.T + np.eye(300)
result = innerpath.solve(P=p, c=np.ones(300), tol_rel=1e-10)
assert np.allclose(result.x, -np.linalg.solve(p, np.ones(300)), atol=1e-6)
print(open("/proc/self/maps").read())
"""
    maps = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout
    names = r"blas|lapack|cholmod|amd|suitesparse|metis|gomp|gfortran|innerpath"
    loaded = {Path(path) for path in re.findall(rf"(/.*/lib[^/]*(?:{names})[^/]*)$", maps, re.MULTILINE)}
    assert {path for path in loaded if not path.is_relative_to(PACKAGE.parent)} == set()
    assert {path.parent.name for path in loaded if "openblas" in path.name} >= {
        "numpy.libs",
        "innerpath.libs",
    }


@pytest.mark.repaired
def test_each_bundled_library_has_its_licence() -> None:
    files = importlib.metadata.files("innerpath") or []
    licences = {file.name: file.read_text() for file in files if file.parent.name == "licenses"}
    listed = {line.split()[0]: line.split()[-1] for line in licences["BUNDLED.txt"].splitlines()[2:]}
    assert set(listed) == {file.name for file in files if file.parent.name == "innerpath.libs"}
    assert any("cholmod" in name for name in listed)
    assert all(
        "copyright" in licences[name].lower()
        for name in [*listed.values(), "nanobind.txt", "robin_map.txt", "GPL-2"]
    )

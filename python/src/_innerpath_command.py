"""The `innerpath` script. It is outside the package, so that it starts without importing NumPy."""

import os
import sys


def main() -> None:
    command = os.path.join(os.path.dirname(__file__), "innerpath", "innerpath")
    os.execv(command, ["innerpath", *sys.argv[1:]])

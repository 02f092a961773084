"""Hold the source to the oldest Python and numpy that we claim. `make test-oldest` runs this.

It looks up every library name that the source uses, and then runs the core's tests.
Arguments go to pytest.
"""

from __future__ import annotations

import importlib.util
import platform
import sys
from typing import Any

import checkout
import library_names
import numpy as np
import pytest
from osgeo import gdal


class Outcomes:
    """A pytest plugin that counts the tests that passed and those that were skipped."""

    passed = skipped = 0

    def pytest_terminal_summary(self, terminalreporter: Any) -> None:
        self.passed = len(terminalreporter.stats.get("passed", []))
        self.skipped = len(terminalreporter.stats.get("skipped", []))


def main() -> None:
    versions = platform.python_version(), np.__version__, gdal.__version__
    print("Python {}, numpy {}, GDAL {}".format(*versions))
    if not all(map(str.startswith, versions, ("3.9.", "1.20.", "3.2."))):
        sys.exit("These are not the oldest versions. Run `make test-oldest`.")
    if importlib.util.find_spec("qgis"):
        sys.exit("QGIS is installed here, so the core's tests could lean on it.")

    files = checkout.source_files()
    faults = [fault for path in files for fault in library_names.faults_in(path)]
    print(*faults, f"{len(faults)} faults in the library names of {len(files)} files.", sep="\n")

    outcomes = Outcomes()
    # This pytest does not know all the settings of the newer one.
    options = ["-p", "no:cacheprovider", "-W", "ignore::pytest.PytestConfigWarning"]
    status = pytest.main([*options, "-o", "testpaths=test/core", *sys.argv[1:]], [outcomes])
    if faults:
        sys.exit("\n".join([*faults, "tools/library_names.py lists the names that are excused."]))
    if status:
        sys.exit(status)
    if outcomes.passed <= outcomes.skipped:
        sys.exit("Most tests were skipped, so this run proves too little.")


if __name__ == "__main__":
    main()

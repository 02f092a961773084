"""Fixtures for the core's tests, which also run where there is no QGIS."""

import subprocess
import sys

import checkout
import pytest


@pytest.fixture
def grids_folder(tmp_path_factory):
    """Where `height_grids.grids` installs: any folder, since the core knows no QGIS profile."""
    return tmp_path_factory.mktemp("installed_grids")


@pytest.fixture
def command(tmp_path):
    """A function that runs the `gktm` command in `tmp_path`."""
    (tmp_path / "gktm").symlink_to(checkout.ROOT)

    def run(*arguments, **streams):
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
        return subprocess.run(
            [sys.executable, "-m", "gktm", *map(str, arguments)],
            cwd=tmp_path,
            check=False,
            **streams,
        )

    return run

import subprocess
import sys

import checkout
import pytest


@pytest.fixture
def command(tmp_path):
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

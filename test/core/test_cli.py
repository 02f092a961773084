import os
import pty
import subprocess
import sys

import oracles
import package
import pytest

ROW = b"T1 400000.000 150000.000\n"
OLD_TO_NEW = ("--from", "d48gk", "--to", "d96tm")


def test_a_pipe(command):
    result = command(*OLD_TO_NEW, input=ROW)
    assert result.stdout.decode() == "T1 {:.3f} {:.3f}\n".format(
        *oracles.convert("d48gk", "d96tm", 4e5, 15e4)
    )
    assert result.returncode == 0
    assert b"model 3.0" in result.stderr
    assert b"%" not in result.stderr


def test_version_4_and_helmert(command, v4_file):
    assert (
        command(*OLD_TO_NEW, "--tie-points", v4_file, input=ROW).stdout
        == b"T1 399628.860 150488.592\n"
    )
    cells = command(*OLD_TO_NEW, "--method", "helmert", input=ROW).stdout.split()
    assert list(map(float, cells[1:])) == pytest.approx(oracles.helmert(4e5, 15e4), abs=2e-3)


def test_failed_rows_give_exit_code_1(command, tmp_path):
    result = command(*OLD_TO_NEW, "-q", "-o", "out.txt", input=ROW + b"T2 0 0\n")
    assert result.returncode == 1
    assert b"warning: Line 2: A coordinate is zero." in result.stderr
    assert (tmp_path / "out.txt").read_text().endswith("T2 FAILED:0 FAILED:0\n")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing.txt"], "No such file"),
        (["in.txt", "-o", "in.txt"], "is the input"),
        (["in.txt", "-o", "no/folder.txt"], "Cannot write"),
        (["in.txt", "-o", "/dev/full"], "No space left"),
        (["in.txt", "--tie-points", "in.txt"], "tie points in"),
        (["in.txt", "--from", "wgs84"], "(--from)"),
        (["in.txt", "-o", "out.XLSX"], "promises another format"),
        (["in.txt", "-o", "out.gpkg"], "promises another format"),
        (["in.txt", "--decimals", "-1"], "from 0 to 12"),
    ],
)
def test_errors(command, tmp_path, arguments, message):
    (tmp_path / "in.txt").write_bytes(ROW)
    result = command(*OLD_TO_NEW, *arguments)
    assert result.returncode == 2
    assert message in result.stderr.decode()
    assert b"Traceback" not in result.stderr
    assert (tmp_path / "in.txt").read_bytes() == ROW
    assert not list(tmp_path.glob("out.*"))


def test_version(command):
    result = command("--version")
    version = package.read_ini("metadata.txt")["general"]["version"]
    assert (result.returncode, result.stdout.decode()) == (0, f"gktm {version}\n")


def test_warning_lines_are_capped(command):
    result = command(*OLD_TO_NEW, "-q", input=ROW + b"T2 0 0\n" * 500)
    lines = result.stderr.decode().splitlines()
    assert len(lines) == 22
    assert "Line 21:" in lines[19]
    assert "not listed" in lines[20]
    assert "failed: 500" in lines[21]
    assert result.stdout.count(b"FAILED:") == 1000


@pytest.mark.parametrize("arguments", [(*OLD_TO_NEW, "-q"), ("--version",)])
@pytest.mark.parametrize("rows", [1, 20000])
def test_a_closed_pipe_ends_quietly(command, arguments, rows):
    theirs, ours = os.pipe()
    os.close(theirs)
    result = command(*arguments, input=ROW * rows, stdout=ours)
    both = command(*OLD_TO_NEW, input=ROW * rows, stdout=ours, stderr=ours)
    os.close(ours)
    assert (result.returncode, result.stderr, both.returncode) == (141, b"", 141)


def test_the_source_is_required(command):
    assert b"--from" in command("--to", "d96tm", input=ROW).stderr


def test_progress_on_a_terminal(command, tmp_path):
    (tmp_path / "in.txt").write_bytes(ROW)
    ours, theirs = pty.openpty()
    command(*OLD_TO_NEW, "in.txt", stderr=theirs)
    shown = os.read(ours, 4096)
    os.close(ours)
    os.close(theirs)
    assert b"100%" in shown


def test_the_core_needs_only_numpy(command, tmp_path):
    code = (
        "import sys; from gktm.core import *; import gktm.core.cli;"
        "print({'qgis', 'osgeo', 'scipy', 'pyproj', 'PyQt5', 'numpy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path) == b"{'numpy'}\n"

"""Paths over Windows' limit of 260 characters, under an imitation of that limit."""

import archives
import numpy as np
import pytest
import windows
from archives import NEW
from gktm.core import cli
from gktm.core.storage import long_paths
from windows import folder_of_length

READERS = {
    "a.shp": lambda path: archives.read_vector(path)[1],
    "b.gpkg": lambda path: archives.read_vector(path)[1],
    "c.dxf": archives.read_drawing,
    "d.txt": archives.read_list,
}


def fill(folder):
    archives.vector(folder / "a.shp")
    archives.vector(folder / "b.gpkg")
    archives.drawing(folder / "c.dxf")
    archives.coordinate_list(folder / "d.txt")
    archives.image(folder / "e.jpg")


def convert(source, destination, *more):
    with windows.path_limit():
        arguments = [source, "-o", destination, *more]
        return cli.main(["--from", "d48gk", "--to", "d96tm", *map(str, arguments)])


def assert_converted(folder):
    for name, read in READERS.items():
        assert np.abs(read(folder / name) - NEW).max() < 1e-3
    assert archives.corner(folder / "e.jpg") == pytest.approx(NEW[:, 0], abs=0.005)
    assert not list(folder.rglob(".gktm*"))


@pytest.mark.parametrize(
    ("plain", "prefixed"),
    [(r"C:\a\b", r"\\?\C:\a\b"), (r"\\server\share\b", r"\\?\UNC\server\share\b")],
)
def test_the_prefix_is_the_one_that_windows_documents(plain, prefixed):
    assert long_paths.with_prefix(plain) == long_paths.with_prefix(prefixed) == prefixed
    assert long_paths.without_prefix(prefixed) == long_paths.without_prefix(plain) == plain


def test_the_imitation_refuses_a_long_path(tmp_path):
    path = folder_of_length(tmp_path, 258) / "a"
    with windows.path_limit():
        with pytest.raises(FileNotFoundError):
            path.write_text("")
        long_paths.reachable(path).write_text("")
        assert long_paths.reachable(tmp_path / "short") == tmp_path / "short"
    assert path.exists()


@pytest.mark.parametrize("length", [200, 215, 233, 250, 255, 300])
def test_files_are_converted_and_replaced(tmp_path, length):
    old, new = (folder_of_length(tmp_path / name, length) for name in ("old", "new"))
    fill(old)
    for name in [*READERS, "e.jpg"] * 2:
        assert convert(old / name, new / name) == 0
    assert_converted(new)


@pytest.mark.parametrize("length", [200, 233, 250, 255, 300])
@pytest.mark.parametrize("long_part", ["root", "tree"])
def test_a_folder_is_converted(tmp_path, length, long_part):
    old, new = tmp_path / "old", tmp_path / "new"
    deep = folder_of_length(old, length)
    fill(deep)
    result = new / deep.relative_to(old)
    roots = (deep, result) if long_part == "root" else (old, new)
    assert convert(*roots, "--report", result / "report.html") == 0
    assert_converted(result)
    assert "/proc/self" not in (result / "report.html").read_text(encoding="utf-8")


def test_an_error_names_the_path_as_the_user_knows_it(tmp_path, capsys):
    source = folder_of_length(tmp_path / "old", 250) / "a.shp"
    source.write_text("damaged")
    assert convert(source, tmp_path / "b.shp") == 2
    assert f"“{source}”" in capsys.readouterr().err


def test_an_input_is_never_replaced(tmp_path):
    source = archives.vector(folder_of_length(tmp_path, 270) / "a.shp")
    before = source.read_bytes()
    with windows.rules():
        assert convert(source, source) == 2
    assert source.read_bytes() == before

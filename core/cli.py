"""The `gktm` command: convert a list, a file or a folder without QGIS."""

from __future__ import annotations

import argparse
import contextlib
import errno
import functools
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from .crs.declared import AUTO
from .errors import FileError, GktmError, ModelError
from .heights.systems import HEIGHTS
from .lists.options import ANGLE_FORMS, DETECT, ListOptions
from .methods import METHODS, TRIANGLES
from .reporting.terminal import Terminal
from .storage.files import cannot_write, refuse_overwriting, same_stat
from .storage.long_paths import reachable
from .storage.workspace import atomic_writer
from .systems import SYSTEMS, System
from .version import VERSION

if TYPE_CHECKING:
    from .conversion.route import Route

# The last two are what a shell reports for SIGINT and SIGPIPE.
INCOMPLETE, ERROR, INTERRUPTED, PIPE_CLOSED = 1, 2, 130, 141


def _parser() -> argparse.ArgumentParser:
    systems = "\n".join(f"  {key:15}{system.label}" for key, system in SYSTEMS.items())
    parser = argparse.ArgumentParser(
        prog="gktm",
        description="Convert a coordinate list, shapefile, GeoPackage, DXF drawing, georeferenced\n"
        "image or a whole folder between Slovenia's national systems.\n"
        "Only the coordinates change.",
        epilog=f"systems:\n{systems}\n\nexit codes:\n  0  everything converted\n"
        "  1  some rows, features or files did not; the messages name them\n  2  error",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add(
        "input", nargs="?", default="-", help="a file or folder (default: a list on standard input)"
    )
    add("-o", "--output", default="-", metavar="PATH", help="default for a list: standard output")
    meaning = "default: the file's CRS. In a folder it applies only to files without one"
    add(
        "--from",
        dest="source",
        choices=[AUTO, *SYSTEMS],
        default=AUTO,
        metavar="SYSTEM",
        help=meaning,
    )
    add("--to", dest="target", required=True, choices=SYSTEMS, metavar="SYSTEM", help="see below")
    add(
        "--unlabelled", choices=["leave", *SYSTEMS], metavar="SYSTEM", help="of files without a CRS"
    )
    add("--report", metavar="FILE", help="write a folder's HTML report")
    add("--method", choices=METHODS, default=METHODS[0], help="between datums (default: triangles)")
    add("--tie-points", metavar="FILE", help="GURS's text file or tinshift JSON (default: 3.0)")
    for flag, default in (("--source-height", AUTO), ("--target-height", "same")):
        meaning = f"{', '.join(HEIGHTS)} (default: {default})"
        add(flag, choices=[default, *HEIGHTS], default=default, metavar="HEIGHTS", help=meaning)
    meaning = "a height grid, or a folder with both (default: those installed in QGIS)"
    add("--grids", action="append", metavar="PATH", help=meaning)
    for flag in ("--east-field", "--north-field"):
        add(flag, default="", metavar="COLUMN", help="a name, or a number from 1")
    add("--height-field", default="", metavar="COLUMN", help="the column with heights")
    forms = f"how bare numbers stand for angles: {', '.join(ANGLE_FORMS)} (default: {DETECT})"
    add("--angles", choices=ANGLE_FORMS, default=DETECT, metavar="FORM", help=forms)
    add("--all-pairs", action="store_true", help="convert every pair of coordinate columns")
    add("--encoding", default="", help="default: detected")
    add("--decimals", type=int, metavar="N", help="default: enough for a millimetre")
    add("-q", "--quiet", action="store_true", help="print only warnings and errors")
    add("--version", action="version", version=f"gktm {VERSION}")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and return its exit code."""
    try:
        return _main(argv)
    except BrokenPipeError:
        # The reader has seen enough. Python's last flush must not find the pipe either.
        with open(os.devnull, "wb") as nowhere:
            for stream in (sys.stdout, sys.stderr):
                os.dup2(nowhere.fileno(), stream.fileno())
        return PIPE_CLOSED


def _main(argv: Sequence[str] | None) -> int:
    try:
        arguments = _parser().parse_args(argv)
    finally:
        sys.stdout.flush()
    terminal = Terminal(arguments.quiet)
    try:
        return _run(arguments, terminal)
    except GktmError as error:
        if isinstance(error.__cause__, BrokenPipeError):
            raise error.__cause__ from None
        terminal.error(str(error))
        return ERROR
    except KeyboardInterrupt:
        terminal.say("interrupted")
        return INTERRUPTED


def _run(arguments: argparse.Namespace, terminal: Terminal) -> int:
    """Convert the input by what it is, and return the exit code."""
    # Imported late, so that --help answers at once.
    from .formats import examination
    from .formats.coordinate_list import LIST

    source = reachable(arguments.input)
    is_folder = arguments.input != "-" and source.is_dir()
    route = _route(arguments, terminal, is_folder)
    # A pipe can be read only once.
    is_pipe = arguments.input == "-" or (source.exists() and not source.is_file())
    file_format = LIST if is_pipe else examination.of_chosen_file(source)
    flags = _list_flags(arguments)
    if examination.is_list_wanted(file_format, source, Path(arguments.output), bool(flags)):
        file_format = LIST
    is_list = file_format is LIST and not is_folder
    if arguments.report and not is_folder:
        raise GktmError("--report goes with a folder.")
    if not is_list and flags:
        raise GktmError(f"Only a single list takes {', '.join(flags)}.")
    if arguments.output == "-" and not is_list:
        raise GktmError("Only a list can go to standard output. Name the output with -o.")
    for output in (arguments.output, arguments.report):
        if arguments.tie_points and output and output != "-":
            refuse_overwriting(arguments.tie_points, output)
    if is_folder:
        return _convert_folder(arguments, route, terminal)
    if is_list:
        return _convert_list(arguments, route, terminal)
    from .archive.single_file import convert_and_publish, summarise

    results = convert_and_publish(file_format, source, Path(arguments.output), route, terminal)
    tally = summarise(results, terminal)
    (terminal.say if tally.warnings else terminal.info)(tally.summary())
    return INCOMPLETE if tally.failed or any(result.problem for result in results) else 0


def _list_flags(arguments: argparse.Namespace) -> list[str]:
    """The given flags that apply only to a single list."""
    names, default = ListOptions._fields, _parser().get_default
    return [f"--{n.replace('_', '-')}" for n in names if getattr(arguments, n, None) != default(n)]


def _route(arguments: argparse.Namespace, terminal: Terminal, is_folder: bool) -> Route:
    from .conversion import height_choice
    from .conversion.route import Route
    from .tiepoints import load_model
    from .transformer import Transformer

    method = arguments.method
    if arguments.tie_points:
        if method != TRIANGLES:
            raise ModelError("--tie-points goes with --method triangles.")
        method = load_model(arguments.tie_points)

    asked = arguments.source_height, arguments.target_height, arguments.grids or ()
    choice = height_choice.HeightChoice(*asked, crs_first=is_folder)

    @functools.cache
    def make(source: System, target: System, crs_height: str) -> Transformer:
        pair = choice.heights(crs_height, source, target, terminal)
        transformer = Transformer(source, target, method, pair)
        terminal.info(f"Datum model: {transformer.model_name}.")
        if transformer.step and method == TRIANGLES:
            terminal.info("For the current version 4.0, give GURS's file with --tie-points.")
        height_choice.announce_heights(transformer, terminal)
        return transformer

    source, unlabelled = arguments.source, arguments.unlabelled
    if is_folder and source != AUTO:
        # Reading every file as --from would convert again what is converted already.
        if unlabelled not in (None, source):
            raise GktmError("For a folder, --from and --unlabelled mean the same. Give one.")
        source, unlabelled = AUTO, source
    return Route(SYSTEMS[arguments.target], source, make, SYSTEMS.get(unlabelled), is_folder)


def _convert_folder(arguments: argparse.Namespace, route: Route, terminal: Terminal) -> int:
    from .archive import folder, single_file
    from .reporting.entries import Counts

    source, destination = Path(arguments.input), Path(arguments.output)
    report = Path(arguments.report) if arguments.report else None
    entries = folder.convert_folder(
        source, route, destination, terminal, single_file.convert_dataset, report
    )
    counts = Counts.of(entries)
    (terminal.say if counts.problems else terminal.info)(counts.summary())
    return INCOMPLETE if counts.problems else 0


def _convert_list(arguments: argparse.Namespace, route: Route, terminal: Terminal) -> int:
    from .archive.crs_sidecars import with_sidecar_crs
    from .formats.coordinate_list import choose_transformer, warn_of_stale_prj
    from .lists.convert import convert_stream, refuse_other_formats
    from .lists.reading.text_records import open_list

    refuse_other_formats(arguments.output)
    options = ListOptions(**{n: v for n, v in vars(arguments).items() if n in ListOptions._fields})
    with contextlib.ExitStack() as stack:
        from_pipe, to_pipe = arguments.input == "-", arguments.output == "-"
        stream = (
            sys.stdin.buffer
            if from_pipe
            else stack.enter_context(open_list(reachable(arguments.input)))
        )
        _refuse_same_stream(stream.fileno(), sys.stdout.fileno() if to_pipe else arguments.output)
        source = None if from_pipe else reachable(arguments.input)
        route = with_sidecar_crs(route, source, terminal) if source else route
        transformer = choose_transformer(source, route, terminal)[1]
        try:
            # Our own buffer on standard output, so that nothing is left to fail at exit.
            with (
                open(sys.stdout.fileno(), "wb", closefd=False)
                if to_pipe
                else atomic_writer(arguments.output)
            ) as output:
                tally = convert_stream(stream, output, transformer, options, terminal)
        except OSError as error:
            if os.name == "nt" and error.errno == errno.EINVAL:
                raise BrokenPipeError from error  # as Windows reports a closed pipe
            raise cannot_write("standard output", error) from error
    if not to_pipe:
        warn_of_stale_prj(Path(arguments.output), transformer, terminal)
    (terminal.say if tally.warnings else terminal.info)(tally.summary())
    return INCOMPLETE if tally.failed else 0


def _refuse_same_stream(source: int, destination: int | str) -> None:
    """Refuse an output that is the input, also in the forms `< a -o a` and `a >> a`."""
    with contextlib.suppress(OSError):
        if os.path.isfile(destination) and same_stat(os.stat(source), os.stat(destination)):
            raise FileError("The output is the input. Choose another output.")

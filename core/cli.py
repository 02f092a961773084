"""The `gktm` command: convert a coordinate list without QGIS."""

from __future__ import annotations

import argparse
import contextlib
import errno
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .checks.reporter import Reporter
from .errors import FileError, GktmError, ModelError
from .files import atomic_writer, cannot_write, refuse_overwriting
from .lists.options import ANGLE_FORMS, DETECT, Options
from .systems import METHODS, SYSTEMS

if TYPE_CHECKING:
    from .checks.findings import Finding

# The last two are what a shell reports for SIGINT and SIGPIPE.
ROWS_FAILED, ERROR, INTERRUPTED, PIPE_CLOSED = 1, 2, 130, 141
_LISTED_FINDINGS = 20
# The shared messages name the algorithms' parameters.
_OPTIONS = {
    "EAST_FIELD": "--east-field",
    "NORTH_FIELD": "--north-field",
    "HEIGHT_FIELD": "--height-field",
    "ALL_PAIRS": "--all-pairs",
    "ANGLES": "--angles",
    "(SOURCE)": "(--from)",
}


class _Terminal(Reporter):
    """Everything goes to standard error; progress only if that is a terminal."""

    def __init__(self, quiet: bool) -> None:
        self._quiet = quiet
        self._live = sys.stderr.isatty() and not quiet
        self._shown = False
        self._findings = 0

    def info(self, message: str) -> None:
        if not self._quiet:
            self.say(message)

    def warn(self, message: str) -> None:
        self.say(f"warning: {_reworded(message)}")

    def finding(self, finding: Finding) -> None:
        self._findings += 1
        if self._findings <= _LISTED_FINDINGS:
            self.warn(finding.cause)
        elif self._findings == _LISTED_FINDINGS + 1:
            self.warn("Further warnings are counted, but not listed.")

    def progress(self, share: float | None) -> None:
        if self._live:
            print(
                "\r..." if share is None else f"\r{share:4.0%}", end="", file=sys.stderr, flush=True
            )
            self._shown = True

    def say(self, message: str) -> None:
        print("\r    \r" * self._shown + f"gktm: {message}", file=sys.stderr)
        self._shown = False


def _reworded(message: str) -> str:
    """With our flags for the parameters' names, but only after the last of the user's text."""
    head, mark, advice = message.rpartition("”")
    for parameter, option in _OPTIONS.items():
        advice = advice.replace(parameter, option)
    return head + mark + advice


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        import configparser
        import importlib.metadata

        # The plugin folder has the file; the wheel has its own metadata instead.
        plugin = configparser.ConfigParser(interpolation=None)
        plugin.read(Path(__file__).parent.parent / "metadata.txt", encoding="utf-8")
        version = plugin.get("general", "version", fallback="")
        print(f"gktm {version or importlib.metadata.version('gktm')}", flush=True)
        parser.exit()


def _parser() -> argparse.ArgumentParser:
    systems = "\n".join(f"  {key:15}{system.label}" for key, system in SYSTEMS.items())
    parser = argparse.ArgumentParser(
        prog="gktm",
        description="Convert a coordinate list between Slovenia's national systems.\n"
        "Only the coordinates change. Heights are never changed.",
        epilog=f"systems:\n{systems}\n\nexit codes:\n  0  all rows converted\n"
        "  1  some rows failed; they are marked FAILED: in the output\n  2  error",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("input", nargs="?", default="-", help="the list (default: standard input)")
    add("-o", "--output", default="-", metavar="FILE", help="default: standard output")
    for flag, name in (("--from", "source"), ("--to", "target")):
        add(flag, dest=name, required=True, choices=SYSTEMS, metavar="SYSTEM", help="see below")
    add("--method", choices=METHODS, default=METHODS[0], help="between datums (default: triangles)")
    add("--tie-points", metavar="FILE", help="GURS's text file or tinshift JSON (default: 3.0)")
    for flag in ("--east-field", "--north-field"):
        add(flag, default="", metavar="COLUMN", help="a name, or a number from 1")
    add("--height-field", default="", metavar="COLUMN", help="the column with heights")
    forms = f"how bare numbers stand for angles: {', '.join(ANGLE_FORMS)} (default: {DETECT})"
    add("--angles", choices=ANGLE_FORMS, default=DETECT, metavar="FORM", help=forms)
    add("--all-pairs", action="store_true", help="convert every pair of coordinate columns")
    add("--encoding", default="", help="default: detected")
    add("--decimals", type=int, metavar="N", help="default: enough for a millimetre")
    add("-q", "--quiet", action="store_true", help="print only warnings and errors")
    add("--version", action=_Version, nargs=0, help="show the version and exit")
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
    terminal = _Terminal(arguments.quiet)
    try:
        return _run(arguments, terminal)
    except GktmError as error:
        if isinstance(error.__cause__, BrokenPipeError):
            raise error.__cause__ from None
        terminal.say(f"error: {_reworded(str(error))}")
        return ERROR
    except KeyboardInterrupt:
        terminal.say("interrupted")
        return INTERRUPTED


def _run(arguments: argparse.Namespace, terminal: _Terminal) -> int:
    # Imported late, so that --help answers at once.
    from .lists.convert import convert_stream, open_list, refuse_other_formats
    from .tiepoints import load_model
    from .transformer import Transformer

    refuse_other_formats(arguments.output)
    options = Options(
        arguments.east_field,
        arguments.north_field,
        angles=arguments.angles,
        all_pairs=arguments.all_pairs,
        height_field=arguments.height_field,
    )
    method = arguments.method
    if arguments.tie_points:
        if method != "triangles":
            raise ModelError("--tie-points goes with --method triangles.")
        method = load_model(arguments.tie_points)
    transformer = Transformer(arguments.source, arguments.target, method)
    terminal.info(f"Datum model: {transformer.model_name}.")
    if transformer.step and method == "triangles":
        terminal.info("For the current version 4.0, give GURS's file with --tie-points.")

    with contextlib.ExitStack() as stack:
        from_pipe, to_pipe = arguments.input == "-", arguments.output == "-"
        stream = sys.stdin.buffer if from_pipe else stack.enter_context(open_list(arguments.input))
        _refuse_same_stream(stream.fileno(), sys.stdout.fileno() if to_pipe else arguments.output)
        if arguments.tie_points and not to_pipe:
            refuse_overwriting(arguments.tie_points, arguments.output)
        try:
            # Our own buffer on standard output, so that nothing is left to fail at exit.
            with (
                open(sys.stdout.fileno(), "wb", closefd=False)
                if to_pipe
                else atomic_writer(arguments.output)
            ) as output:
                tally = convert_stream(
                    stream, output, transformer, options, arguments.encoding, arguments.decimals,
                    terminal,
                )  # fmt: skip
        except OSError as error:
            if os.name == "nt" and error.errno == errno.EINVAL:
                raise BrokenPipeError from error  # as Windows reports a closed pipe
            raise cannot_write("standard output", error) from error
    (terminal.say if tally.warnings else terminal.info)(tally.summary())
    return ROWS_FAILED if tally.failed else 0


def _refuse_same_stream(source: int, destination: int | str) -> None:
    """Also catches `< a -o a` and `a >> a`."""
    with contextlib.suppress(OSError):
        if os.path.isfile(destination) and os.path.samestat(os.stat(source), os.stat(destination)):
            raise FileError("The output is the input. Choose another output.")

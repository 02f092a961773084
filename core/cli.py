"""The `gktm` command: convert a coordinate list without QGIS."""

from __future__ import annotations

import argparse
import contextlib
import os
import sys
from collections.abc import Sequence

from .checks.reporter import Reporter
from .errors import FileError, GktmError, ModelError
from .files import atomic_writer, cannot_write, refuse_overwriting
from .systems import METHODS, SYSTEMS

ROWS_FAILED, ERROR, INTERRUPTED = 1, 2, 130
# The shared messages name the algorithms' parameters.
_OPTIONS = {
    "EAST_FIELD": "--east-field",
    "NORTH_FIELD": "--north-field",
    "(SOURCE)": "(--from)",
}


class _Terminal(Reporter):
    """Everything goes to standard error; progress only if that is a terminal."""

    def __init__(self, quiet: bool) -> None:
        self._quiet = quiet
        self._live = sys.stderr.isatty() and not quiet
        self._shown = False

    def info(self, message: str) -> None:
        if not self._quiet:
            self.say(message)

    def warn(self, message: str) -> None:
        self.say(f"warning: {message}")

    def progress(self, share: float | None) -> None:
        if self._live:
            print(
                "\r..." if share is None else f"\r{share:4.0%}", end="", file=sys.stderr, flush=True
            )
            self._shown = True

    def say(self, message: str) -> None:
        print("\r    \r" * self._shown + f"gktm: {message}", file=sys.stderr)
        self._shown = False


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
    add("--encoding", default="", help="default: detected")
    add("--decimals", type=int, metavar="N", help="default: enough for a millimetre")
    add("-q", "--quiet", action="store_true", help="print only warnings and errors")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and return its exit code."""
    arguments = _parser().parse_args(argv)
    terminal = _Terminal(arguments.quiet)
    try:
        return _run(arguments, terminal)
    except GktmError as error:
        message = str(error)
        for parameter, option in _OPTIONS.items():
            # Only the advice, after the last of the user's own text, is reworded.
            head, mark, advice = message.rpartition("”")
            message = head + mark + advice.replace(parameter, option)
        terminal.say(f"error: {message}")
        return ERROR
    except KeyboardInterrupt:
        terminal.say("interrupted")
        return INTERRUPTED


def _run(arguments: argparse.Namespace, terminal: _Terminal) -> int:
    # Imported late, so that --help answers at once.
    from .lists.convert import convert_stream, open_list
    from .lists.layout import Options
    from .tiepoints import load_model
    from .transformer import Transformer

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
                options = Options(arguments.east_field, arguments.north_field)
                tally = convert_stream(
                    stream, output, transformer, options, arguments.encoding, arguments.decimals,
                    terminal,
                )  # fmt: skip
        except OSError as error:
            raise cannot_write("standard output", error) from error
    (terminal.say if tally.warnings else terminal.info)(tally.summary())
    return ROWS_FAILED if tally.failed else 0


def _refuse_same_stream(source: int, destination: int | str) -> None:
    """Also catches `< a -o a` and `a >> a`."""
    with contextlib.suppress(OSError):
        if os.path.isfile(destination) and os.path.samestat(os.stat(source), os.stat(destination)):
            raise FileError("The output is the input. Choose another output.")

"""Say what a list is, or what is wrong with its numbers, when it holds no usable positions."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Callable

import numpy as np

from ...angles import PACKED, read_angle
from ...crs import notation
from ...errors import ListError
from ...parsing.numerals import read_number
from ...reporting.messages import quoted, tr, translatable
from ...systems import System, notations
from ..reading.cells import Row
from ..reading.pairs import WKT_SHAPE_START, Pair
from ..reading.sniffing import GRIDS, has_position, in_slovenia, may_hold_position
from ..reading.text_records import TextRecords
from .list_sample import ListSample

_OTHER_FILES = (
    (
        re.compile(r"(?i)\A\s*ncols\s+[0-9]"),
        translatable("This is an ASCII grid, not a list. Use gktm:reprojectraster."),
    ),
    (
        re.compile(r"(?m)^[^A-Za-z\n]{0,40}(?:NMEA,)?\$(?:G[A-Z]|BD|P[A-Z]?)[A-Z]{3},"),
        translatable(
            "This looks like an NMEA log, not a list. Turn it into GPX or CSV first, for example "
            "with GPSBabel."
        ),
    ),
    (
        re.compile(r"(?m)^\*?[0-9]{2}[0-9.]{4}[+-]\w{8,16} [0-9]{2}[0-9.]{4}[+-]\w{8}"),
        translatable(
            "This looks like a Leica GSI file, not a list. Export the points as text or CSV from "
            "the instrument or its software."
        ),
    ),
    (
        re.compile(r"\A[\s\x02]*00[A-Z]{2}(?:SDR|SC V)"),
        translatable(
            "This looks like a Sokkia SDR or Trimble DC file, whose fields have fixed widths. "
            "Export the points as text or CSV from the instrument or its software."
        ),
    ),
    (
        re.compile(r'(?i)\A\s*(?:<\?xml|<gpx|<kml|\{\s*"type"\s*:)'),
        translatable(
            "This looks like XML or JSON, not a list. Load it as a layer and use gktm:reproject."
        ),
    ),
)
OTHER_COLUMNS = translatable(
    "If the coordinates are in other columns, name them with EAST_FIELD and NORTH_FIELD."
)
# Units that lists are found in: how many make a metre.
_UNITS = (
    (100, translatable("The numbers look like centimetres. Divide them by 100.")),
    (1000, translatable("The numbers look like millimetres. Divide them by 1000.")),
    (10, translatable("The numbers look like decimetres. Divide them by 10.")),
    (0.001, translatable("The numbers look like kilometres. Multiply them by 1000.")),
)


class NoPositions(ListError):
    """The rows seen so far hold no positions. `wanted` tells whether a later record may."""

    def __init__(self, message: str, wanted: Callable[[str], bool] | None = None) -> None:
        super().__init__(message)
        self.wanted = wanted


def describe_column(column: int, header: Row | None) -> str:
    """A column as a message names it: by its number, and its name if it has one."""
    name = header.text(column) if header else ""
    return f"{column + 1} ({quoted(name, 40)})" if name else str(column + 1)


def describe_pair(sample: ListSample, pair: Pair) -> str:
    return " + ".join(describe_column(c, sample.header) for c in sorted(set(pair.columns)))


def on_line(line: int, message: str) -> str:
    return f"{tr('Line {line}:', line=line)} {message}"


def refuse_other_files(records: TextRecords) -> None:
    """Raise a `ListError` that names the format, if the text is of a known one that is no list."""
    head = "".join(text[:500] for text in records.texts[:20]).replace("\r", "\n")
    for pattern, message in _OTHER_FILES:
        if pattern.search(head):
            raise ListError(tr(message))


def check_form(sample: ListSample, pair: Pair) -> None:
    """Refuse a packed form that many rows contradict; a few would just be bad rows."""
    rows = sample.numeric_rows(Pair(*pair.columns, pair.span))
    wrong = [(r, text) for r in rows for text in pair.texts(r) if not read_angle(text, pair.form)]
    if 5 * len({row.line for row, _ in wrong}) > len(rows):
        row, text = wrong[0]
        raise NoPositions(f"{_where(sample, row, pair)} {not_in_form(text, pair.form)}")


def check_numbers(sample: ListSample, pair: Pair) -> None:
    """Refuse named or given columns that never lie in Slovenia, unless they hold a far place."""
    columns = describe_pair(sample, pair)
    rows = sample.numeric_rows(pair)
    if not rows:
        texts = [text for row in sample.body for text in pair.texts(row) if text.strip("0.,- ")]
        message = tr("The coordinate columns {columns} are empty or zero.", columns=columns)
        if texts:
            message = tr(
                "The coordinate columns {columns} hold no coordinates, but text such as {text}.",
                columns=columns,
                text=quoted(texts[0], 60),
            )

        def wanted(record: str) -> bool:
            if not may_hold_position(record, sample.system):
                return False
            return all(sample.values(Row.of(record, 0, sample.splitter), pair))

        raise NoPositions(f"{message} {tr(OTHER_COLUMNS)}", wanted)
    doubts = [_other_meaning(sample.system, row, pair) for row in rows[:60]]
    doubt, count = Counter(doubts).most_common(1)[0]
    if doubt and 2 * count > len(doubts) and pair.form not in PACKED:
        raise NoPositions(f"{_where(sample, rows[doubts.index(doubt)], pair)} {doubt}")


def _where(sample: ListSample, row: Row, pair: Pair) -> str:
    return tr("Line {line}, columns {columns}:", line=row.line, columns=describe_pair(sample, pair))


def why_no_positions(sample: ListSample, others: list[ListSample]) -> str:
    """The message that best says why a list has no positions.

    `others` are samples of the same rows, taken for metres and for degrees.
    """
    if not sample.rows:
        return tr("The list is empty.")
    seen = [(o.rows[next(iter(votes))], pair) for o in others for pair, votes in o.votes.items()]
    for each in (sample, *others):
        for row in each.body[:20]:
            seen += [(row, Pair(column, column + 1)) for column in range(len(row.cells) - 1)]
    for row, pair in seen:
        if doubt := _other_meaning(sample.system, row, pair, only_slovenia=True):
            return on_line(row.line, doubt)
    if any(row.comment and has_position(row.record) for row in sample.rows):
        return tr(
            "Only comment lines hold positions. Remove the mark, such as #, that begins them."
        )
    if any(WKT_SHAPE_START.search(row.record) for row in sample.rows):
        return tr(
            "The list holds lines or polygons as WKT, not points. Load it as a layer and use "
            "gktm:reproject."
        )
    return tr(
        "No two columns hold positions in Slovenia in “{system}”. If the points lie "
        "elsewhere, name the columns with EAST_FIELD and NORTH_FIELD.",
        system=sample.system.label,
    )


def _other_meaning(system: System, row: Row, pair: Pair, *, only_slovenia: bool = False) -> str:
    """A message on what two numbers look like, if not like `system`, with the remedy; else "".

    With `only_slovenia`, only a reading that puts them there counts.
    """
    if _is_geocentric(row):
        return tr(
            "The numbers look like geocentric coordinates (X, Y and Z from the Earth's centre), "
            "which gktm does not convert. Export the points as latitude and longitude."
        )
    texts = pair.texts(row)
    found = [read_number(text) or read_angle(text) for text in texts]
    values = [each.value for each in found if each]
    if len(values) < 2:
        return ""
    a, b = values
    if not in_slovenia([*GRIDS, system.degrees], a, b):
        # Any height beside a code would pass for kilometres.
        units = _UNITS[:-1] if only_slovenia else _UNITS
        unit = next((text for by, text in units if in_slovenia(GRIDS, a / by, b / by)), "")
        unmarked = any(in_slovenia([system.degrees], a / 10**n, b / 10**n) for n in range(5, 10))
        if unmarked and (system.geographic or not unit):
            return tr("The numbers look like degrees without their decimal mark. Put it back.")
        if unit:
            return tr(unit)
        if only_slovenia:
            return ""
    hint = notation.hints(system, np.array([a]), np.array([b]))[0]
    if not hint or in_slovenia(notations(system), a, b):
        return ""
    remedy = tr("Choose the system that the numbers are really in (SOURCE).")
    packed = (all(read_angle(text, form) for text in texts) for form in ("ddmm.mmm", "ddmmss.s"))
    if system.geographic and any(packed):
        remedy += " " + tr("If they are packed angles, state their form with ANGLES.")
    return f"{hint} {remedy}"


def _is_geocentric(row: Row) -> bool:
    """Whether three of a row's numbers, as X, Y and Z, lie on the Earth's surface."""
    numbers = (read_number(cell.text) for cell in row.cells)
    large = [number.value for number in numbers if number and abs(number.value) > 5e5]
    return any(6.35e6 < math.hypot(*three) < 6.39e6 for three in zip(large, large[1:], large[2:]))


def not_in_form(text: str, form: str) -> str:
    return tr(
        "{text} is not an angle in the form {form}. State the right form with ANGLES.",
        text=quoted(text, 60),
        form=form.upper(),
    )

"""Regular expressions that cut a whole batch of records into pieces at once.

Each matches any record up to the NUL after it, which no text holds. Its groups are the fields of
`Pieces`, and are None in a record of another form.
"""

from __future__ import annotations

import re

import numpy as np

from ...angles import PACKED
from ...arrays import Floats
from ...parsing.numerals import SPACES
from ..columns.layout import ListLayout, PairStyle

_OTHER = r"|[^\0]*\0"


def cut_all(pattern: re.Pattern[str], texts: list[str]) -> list[list[str]]:
    """For each group, its text in every record."""
    flat = pattern.split("\0".join(texts) + "\0")
    return [flat[group :: pattern.groups + 1] for group in range(1, pattern.groups + 1)]


def plain_row(layout: ListLayout, style: PairStyle, *, exact: bool) -> re.Pattern[str]:
    """A pattern for a row with two plain numbers; if `exact`, with the usual number of cells."""
    splitter, pair, system = layout.splitter, style.pair, layout.system
    if pair.span > 1 or pair.form in PACKED or (pair.in_one_cell and splitter.by_spaces):
        return re.compile("(?!)()()()()()" + _OTHER)
    marks = "." if splitter.separator == "," or pair.in_one_cell else ".,"
    # Where decimals are usual, a whole number may be a name or half a number.
    optional = "" if style.has_decimals or system.geographic else "?"
    # Among spaces, a missing position lets the next numbers slide in, a temperature perhaps.
    least = 3 if splitter.by_spaces and system.geographic and style.digits >= 4 else 1
    number = f"(-?[0-9]{{1,9}}(?:[{marks}][0-9]{{{least},}}){optional})"
    guard = _no_comment(layout) + _no_blank_cell(layout, style)
    if splitter.by_spaces:
        lead, gap, pad = "[ \t]*", "[,;]?[ \t]+", ""
        cell, end = r'[^ \t"\0]+[ \t]+', r"(?=,?(?![^ \t\r\n\0]))"
        if exact:
            guard += rf"(?=[ \t]*(?:[^ \t\r\n\0]+(?![^ \t\r\n\0])[ \t]*){{{layout.width}}}[\r\n\0])"
    else:
        separator = re.escape(splitter.separator)
        lead, gap, pad = "", f" *{separator}", " *"
        cell = rf'(?:[^{separator}"\0]*|"[^"\0]*"){separator}'
        end = rf"(?= *(?![^{separator}\r\n\0]))"
    if pair.letters:
        # A compass letter that may change the sign is left to `CarefulReader`.
        turning = "WZJwzj" if _is_slovene(layout, style) else "SWZJswzj"
        guard += rf"(?![^\0]*(?<![^\W\d])[{turning}](?![^\W\d]))"
    before = f"{lead}(?:{cell}){{{pair.left}}}{pad}"
    if pair.in_one_cell:
        return re.compile(guard + _in_one_cell(before, number, splitter.separator, end) + _OTHER)
    between = f"{gap}(?:{cell}){{{pair.right - pair.left - 1}}}{pad}"
    return re.compile(rf"{guard}({before}){number}({between}){number}{end}([^\0]*)\0{_OTHER}")


def _in_one_cell(before: str, number: str, separator: str, end: str) -> str:
    """The part of `plain_row` for two numbers in one cell."""
    # A comma is inside the cell only if it is not the separator, or stands in quotes.
    gap = r'(?: +|, *(?=[^",\0]*"))' if separator == "," else "(?: +|, *)"
    opening = r'"?(?:(?i:POINT) ?\(|\()?'
    return rf'({before}{opening}){number}({gap}){number}(?=\)?"?{end})([^\0]*)\0'


def any_row(layout: ListLayout, style: PairStyle) -> re.Pattern[str]:
    """A pattern for a row that is no comment, header or ruled line, whatever its cells hold."""
    splitter, pair = layout.splitter, style.pair
    separator = re.escape(splitter.separator)
    guard = _no_comment(layout) + _no_blank_cell(layout, style)
    guard += rf'(?=[^\0]*?[^-=_+|*"\x0c\x1a\r\n\0{SPACES}{separator}])'
    if layout.header and layout.header.text(pair.left):
        guard += rf"(?![^\0]*?{re.escape(layout.header.record.strip())})"
    if splitter.by_spaces:
        guard += r'(?![^\0]*?(?:["(]|[,;][ \t\r\n\0]))'
        lead, pad, text = "[ \t]*", "", r"[^ \t\r\n\x1a\0]*"
        cell, gap, end = f"{text}[ \t]+", "[ \t]+", r"(?![^ \t\r\n\x1a\0])"
    else:
        word = rf'[^{separator}{SPACES}"\r\n\x1a\0]+'
        lead, pad, text = "", f"(?: +(?={word}))?", rf"(?:{word}(?: +{word})*)?"
        cell, gap = rf'(?:[^{separator}"\0]*|"[^"\0]*"){separator}', f" *{separator}"
        end = rf"(?= *(?![^{separator}\r\n\x1a\0]))"
    return re.compile(
        f"{guard}({lead}(?:{cell}){{{pair.left}}}{pad})({text})"
        rf"({gap}(?:{cell}){{{pair.right - pair.left - 1}}}{pad})({text}){end}([^\0]*)\0{_OTHER}"
    )


def _no_comment(layout: ListLayout) -> str:
    return f"(?![ \t]*(?:{'|'.join(map(re.escape, layout.splitter.comments))}))"


def _no_blank_cell(layout: ListLayout, style: PairStyle) -> str:
    """Leaves out a lined-up row with a blank column up to the pair, as its words count wrongly."""
    alignment = layout.splitter.alignment
    spans = alignment.spans[: style.pair.right + 1] if alignment else []
    return "".join(rf"(?![^\0]{{{start}}} {{{end - start}}})" for start, end in spans)


def _is_slovene(layout: ListLayout, style: PairStyle) -> bool:
    """Whether the list writes V for east, so that its S is north."""
    return all(row.text(style.east + style.pair.letters) in ("V", "v") for row in layout.examples)


def one_cell(layout: ListLayout, column: int) -> re.Pattern[str]:
    """A pattern for a plain number in `column`. Its groups are the text before, and the number."""
    splitter = layout.splitter
    separator = " \t" if splitter.by_spaces else re.escape(splitter.separator)
    if splitter.by_spaces:
        before = rf'[ \t]*(?:[^ \t"(\0]+[ \t]+){{{column}}}'
    else:
        before = rf'(?:(?:[^{separator}"\0]*|"[^"\0]*"){separator}){{{column}}} *'
    number = rf"-?[0-9]{{1,5}}(?:[{'.' if splitter.separator == ',' else '.,'}][0-9]+)?"
    return re.compile(rf"({before})({number})(?![^{separator}\r\n\0])[^\0]*\0{_OTHER}")


def floats(texts: list[str]) -> Floats:
    """The numbers that these patterns have matched."""
    joined = " ".join(texts)
    if "," in joined:
        texts = joined.replace(",", ".").split(" ")
    return np.fromiter(map(float, texts), np.float64, len(texts))

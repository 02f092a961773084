"""Regular expressions that cut a whole batch of rows into pieces at once.

Each matches any record up to the NUL after it, which no text holds. Its five groups are the text
before the left coordinate, it, between, the right one and after; None where it does not apply.
"""

from __future__ import annotations

import re

import numpy as np

from ...angles import PACKED
from ...arrays import Floats
from ...parsing.numerals import SPACES
from ...systems import System
from ..columns.layout import Layout, Style

_OTHER = r"|[^\0]*\0"


def cut_all(pattern: re.Pattern[str], texts: list[str]) -> list[list[str]]:
    """For each group, its text in every record."""
    flat = pattern.split("\0".join(texts) + "\0")
    return [flat[group :: pattern.groups + 1] for group in range(1, pattern.groups + 1)]


def plain_row(layout: Layout, style: Style, system: System, exact: bool) -> re.Pattern[str]:
    """For a row with two plain numbers; if `exact`, only with the usual number of cells."""
    splitter, pair = layout.splitter, style.pair
    if pair.span > 1 or pair.form in PACKED or (pair.joined and splitter.blanks):
        return re.compile("(?!)()()()()()" + _OTHER)
    marks = "." if splitter.separator == "," or pair.joined else ".,"
    # Where decimals are usual, a whole number may be a name or half a number.
    optional = "" if style.decimals or system.geographic else "?"
    # Between blanks a missing position lets the next numbers slide in, a temperature perhaps.
    least = 3 if splitter.blanks and system.geographic and style.digits >= 4 else 1
    number = f"(-?[0-9]{{1,9}}(?:[{marks}][0-9]{{{least},}}){optional})"
    guard = _no_comment(layout)
    if splitter.blanks:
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
        # Letters that turn a sign, or may, are for the careful reader.
        turning = "WZJwzj" if _is_slovene(layout, style) else "SWZJswzj"
        guard += rf"(?![^\0]*(?<![^\W\d])[{turning}](?![^\W\d]))"
    before = f"{lead}(?:{cell}){{{pair.left}}}{pad}"
    if pair.joined:
        return re.compile(guard + _joined(before, number, splitter.separator, end) + _OTHER)
    between = f"{gap}(?:{cell}){{{pair.right - pair.left - 1}}}{pad}"
    return re.compile(rf"{guard}({before}){number}({between}){number}{end}([^\0]*)\0{_OTHER}")


def _joined(before: str, number: str, separator: str, end: str) -> str:
    # A comma is inside the cell only if it is not the separator, or stands in quotes.
    gap = r'(?: +|, *(?=[^",\0]*"))' if separator == "," else "(?: +|, *)"
    opening = r'"?(?:(?i:POINT) ?\(|\()?'
    return rf'({before}{opening}){number}({gap}){number}(?=\)?"?{end})([^\0]*)\0'


def any_row(layout: Layout, style: Style) -> re.Pattern[str]:
    """For a row that is neither comment, header nor rule, whatever its two cells hold."""
    splitter, pair = layout.splitter, style.pair
    separator = re.escape(splitter.separator)
    guard = _no_comment(layout) + rf'(?=[^\0]*?[^-=_+|*"\x0c\x1a\r\n\0{SPACES}{separator}])'
    if layout.header and layout.header.text(pair.left):
        guard += rf"(?![^\0]*?{re.escape(layout.header.record.strip())})"
    if splitter.blanks:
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


def _no_comment(layout: Layout) -> str:
    return f"(?![ \t]*(?:{'|'.join(map(re.escape, layout.splitter.comments))}))"


def _is_slovene(layout: Layout, style: Style) -> bool:
    """Whether the list writes V for east, so that its S is north."""
    return all(row.text(style.east + style.pair.letters) in ("V", "v") for row in layout.examples)


def one_cell(layout: Layout, column: int) -> re.Pattern[str]:
    """For a plain number in `column`, with two groups: the text before it, and it."""
    splitter = layout.splitter
    separator = " \t" if splitter.blanks else re.escape(splitter.separator)
    if splitter.blanks:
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

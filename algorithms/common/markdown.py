"""Turns as much Markdown as the manual uses into HTML.

Qt's own reader needs a screen, which qgis_process lacks.
"""

from __future__ import annotations

import html
import re
import textwrap
from collections.abc import Callable, Iterator

Address = Callable[[str], str]

_ITEM = r"^(?:[-*]|\d+\.) "
_BLOCK = re.compile(
    r"^```.*\n(?P<code>(?:.*\n)*?)```.*\n"
    r"|^(?P<level>#+) (?P<heading>.*)\n"
    r"|(?P<table>(?:^\|.*\n)+)"
    rf"|(?P<list>(?:{_ITEM}.*\n(?:\n* +\S.*\n)*(?:\n(?={_ITEM}))?)+)"
    rf"|(?P<text>^.*\S.*\n(?:(?!{_ITEM}|```|#+ |\|).*\S.*\n)*)",
    re.MULTILINE,
)
_SPAN = re.compile(
    r"(?P<ticks>`+)(?P<code>.+?)(?P=ticks)"
    r"|(?P<image>!?)\[(?P<title>(?:`[^`]*`|[^][])+)\]\((?P<link>[^)\s]+)\)"
    r"|\*\*(?P<b>.+?)\*\*|\*(?P<i>[^\s*][^*]*)\*|\\(?P<escaped>\W)|(?P<plain>[^`!\[*\\]+|.)",
    re.DOTALL,
)


def to_html(text: str, address: Address) -> str:
    """Render Markdown as HTML. `address` gives the URL for a link's target."""
    return "\n".join(_blocks(text + "\n", address))


def _blocks(text: str, address: Address) -> Iterator[str]:
    """Render each code block, heading, table, list and paragraph."""
    for block in _BLOCK.finditer(text):
        if block["code"] is not None:
            yield f"<pre>{html.escape(block['code'])}</pre>"
        elif block["heading"]:
            tag = f"h{len(block['level'])}"
            anchor = re.sub(r"[^\w -]", "", block["heading"].lower()).replace(" ", "-")
            yield f'<{tag} id="{anchor}">{_spans(block["heading"], address)}</{tag}>'
        elif block["table"]:
            header, _, *rows = block["table"].splitlines()
            lines = [_row(header, "th", address), *(_row(row, "td", address) for row in rows)]
            yield f"<table>{''.join(lines)}</table>"
        elif block["list"]:
            tag = "ol" if block["list"][0].isdigit() else "ul"
            items = re.split(_ITEM, block["list"], flags=re.MULTILINE)[1:]
            yield f"<{tag}>{''.join(_item(item, address) for item in items)}</{tag}>"
        else:
            yield f"<p>{_spans(block['text'].strip(), address)}</p>"


def _row(line: str, tag: str, address: Address) -> str:
    cells = [cell.strip().replace("\\|", "|") for cell in re.split(r"(?<!\\)\|", line)[1:-1]]
    return f"<tr>{''.join(f'<{tag}>{_spans(cell, address)}</{tag}>' for cell in cells)}</tr>\n"


def _item(text: str, address: Address) -> str:
    """Render an item of a list. Its first paragraph gets no <p>, so that the list stays tight."""
    first, _, rest = text.partition("\n")
    content = to_html(f"{first}\n{textwrap.dedent(rest)}", address)
    return f"<li>{re.sub('</?p>', '', content, count=2)}</li>\n"


def _spans(text: str, address: Address) -> str:
    """Render the code, links, images and emphasis within a block."""

    def replace(span: re.Match[str]) -> str:
        if span["code"]:
            return f"<code>{html.escape(span['code'])}</code>"
        if span["link"]:
            target = html.escape(address(span["link"]))
            if span["image"]:
                return f'<img src="{target}" alt="{html.escape(span["title"])}">'
            return f'<a href="{target}">{_spans(span["title"], address)}</a>'
        for tag in ("b", "i"):
            if span[tag]:
                return f"<{tag}>{_spans(span[tag], address)}</{tag}>"
        return html.escape(span["escaped"] or span["plain"])

    return _SPAN.sub(replace, text)

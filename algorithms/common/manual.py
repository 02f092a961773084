"""The manual as web pages in the profile, so that Help works offline and without a viewer."""

from __future__ import annotations

import html
import re
from collections.abc import Iterable
from pathlib import Path

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QDesktopServices

from ...core.reporting.messages import tr
from . import markdown
from .resources import ROOT

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; max-width: 56em; margin: 1em auto; padding: 0 1em }
table { border-collapse: collapse } img { max-width: 100% }
td, th { border: 1px solid #ccc; padding: .3em .6em; text-align: left; vertical-align: top }
code, pre { background: #f2f2f2 } pre { padding: .6em; overflow-x: auto }
"""
_published: set[Path] = set()


def url(page: str) -> str:
    """The address of a page of the manual, named as its Markdown file is.

    If the profile cannot be written, this is the address of the Markdown file itself.
    """
    sources = _sources()
    try:
        return _file_url(_publish() / f"{page}.html")
    except OSError:
        return _file_url(sources[page])


def show() -> None:
    """Open the page for beginners in the web browser, in QGIS's language if there is one."""
    page = tr("getting-started")
    QDesktopServices.openUrl(QUrl(url(page if page in _sources() else "getting-started")))


def algorithm_url(name: str, title: str, paragraphs: Iterable[str]) -> str:
    """Write a page with an algorithm's help and its section of the manual; returns the address.

    It is a page of its own, because Windows drops the #fragment from the address of a file.
    """
    source = _sources()["algorithms"]
    try:
        pattern = rf"^#+ {name}\n(?P<text>.*?)(?=^#|\Z)"
        section = re.search(pattern, source.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)
        body = f"<h1>{html.escape(title)}</h1>\n<p><code>gktm:{name}</code></p>\n"
        body += "".join(f"<p>{paragraph}</p>\n" for paragraph in paragraphs)
        body += _html(section["text"], source) if section else ""
        body += (
            f'\n<p><a href="algorithms.html">{tr("All algorithms and their parameters")}</a></p>'
        )
        path = _publish() / f"gktm-{name}.html"
        _write(path, title, body)
    except OSError:
        return _file_url(source)
    return _file_url(path)


def _sources() -> dict[str, Path]:
    """The manual's Markdown files, by page name."""
    return {path.stem: path for path in (*ROOT.glob("*.md"), *(ROOT / "docs").glob("*.md"))}


def _publish() -> Path:
    """Write all pages as HTML, once in a session, and return their folder."""
    # Not the plugin's own folder, which may be read-only.
    folder = Path(QgsApplication.qgisSettingsDirPath()).absolute() / "gktm-manual"
    if folder not in _published or not folder.is_dir():
        folder.mkdir(parents=True, exist_ok=True)
        for page, source in _sources().items():
            text = source.read_text(encoding="utf-8")
            _write(folder / f"{page}.html", text.split("\n")[0].strip("# "), _html(text, source))
        _published.add(folder)
    return folder


def _html(text: str, source: Path) -> str:
    """Render Markdown from the file `source`, with its links leading to the published pages."""

    def address(link: str) -> str:
        if re.match(r"https?:", link):
            return link
        name, mark, fragment = link.partition("#")
        path = source.parent / name if name else source
        return (f"{path.stem}.html" if path.suffix == ".md" else _file_url(path)) + mark + fragment

    return markdown.to_html(text, address)


def _write(path: Path, title: str, body: str) -> None:
    """Write a page, unless the file already holds it."""
    page = (
        f'<!DOCTYPE html>\n<meta charset="utf-8">\n<title>{html.escape(title)}</title>\n'
        f'<style>{_STYLE}</style>\n<nav><a href="README.html">gktm</a></nav>\n{body}\n'
    ).encode()
    if not (path.is_file() and path.read_bytes() == page):
        path.write_bytes(page)


def _file_url(path: Path) -> str:
    return QUrl.fromLocalFile(str(path.resolve())).toEncoded().data().decode()

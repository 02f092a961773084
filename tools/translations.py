"""Bring i18n/gktm_sl.ts up to date with the source, and compile it.

New texts are added as unfinished. Translate them in Qt Linguist and run this again.
"""

from __future__ import annotations

import ast
import subprocess
import xml.etree.ElementTree as ET
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CATALOGUE = ROOT / "i18n" / "gktm_sl.ts"


def source_files() -> list[Path]:
    folders = (ROOT / name for name in ("core", "engine", "algorithms", "expressions", "gui"))
    return [
        ROOT / "plugin.py",
        *(path for folder in folders for path in sorted(folder.rglob("*.py"))),
    ]


def source_texts() -> list[str]:
    """Every literal passed to `tr` or `translatable`, in the order of the source."""
    texts: dict[str, None] = {}
    for path in source_files():
        nodes = ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        for call in sorted((n for n in nodes if isinstance(n, ast.Call)), key=lambda n: n.lineno):
            is_marked = isinstance(call.func, ast.Name) and call.func.id in ("tr", "translatable")
            if is_marked and isinstance(call.args[0], ast.Constant):
                texts[str(call.args[0].value)] = None
    return list(texts)


def read_catalogue() -> dict[str, str]:
    """The finished translations."""
    finished = {}
    for message in ET.parse(CATALOGUE).iter("message"):
        translation = message.find("translation")
        if translation is not None and translation.text and translation.get("type") is None:
            finished[message.findtext("source", "")] = translation.text
    return finished


def write_catalogue(known: dict[str, str]) -> None:
    root = ET.Element("TS", version="2.1", language="sl", sourcelanguage="en")
    context = ET.SubElement(root, "context")
    ET.SubElement(context, "name").text = "gktm"
    for text in source_texts():
        message = ET.SubElement(context, "message")
        ET.SubElement(message, "source").text = text
        state = {} if text in known else {"type": "unfinished"}
        ET.SubElement(message, "translation", state).text = known.get(text)
        if state:
            print(f"Untranslated: {text}")
    ET.indent(root)
    head = '<?xml version="1.0" encoding="utf-8"?>\n<!DOCTYPE TS>\n'
    CATALOGUE.write_text(head + ET.tostring(root, encoding="unicode") + "\n", encoding="utf-8")


if __name__ == "__main__":
    write_catalogue(read_catalogue())
    subprocess.run(["/usr/lib/qt5/bin/lrelease", str(CATALOGUE)], check=True)

"""Read and write .qgs and .qgz files, with their auxiliary storage and attachments."""

from __future__ import annotations

import shutil
import zipfile
import zlib
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from xml.parsers import expat

from ..reporting.messages import tr
from ..storage.files import cannot_read
from ..storage.sidecars import sidecar

ENDINGS = (".qgz", ".qgs")
# QGIS writes control characters that XML forbids. Between reading and writing, each is
# replaced by a character for private use.
_ESCAPES = {code: 0xF0000 + code for code in range(32) if chr(code) not in "\t\n\r"}
_UNESCAPES = {**{escape: chr(code) for code, escape in _ESCAPES.items()}, 13: "&#13;"}
# StopIteration: an archive without a .qgs file. RuntimeError: an encrypted one.
_DAMAGE = (StopIteration, RuntimeError, EOFError, zipfile.BadZipFile, zlib.error, expat.ExpatError)
# No real project comes near these. They keep a damaged one from filling the disk or the stack.
_MAX_GIGABYTES, _MAX_DEPTH = 2, 200


class Document(NamedTuple):
    """An unpacked project."""

    root: Element
    auxiliary: Path  # a copy of the auxiliary storage, which need not exist
    attachments: Path  # a folder


def read(path: Path, scratch: Path) -> Document:
    """Read a project, and unpack the files that belong to it into the folder `scratch`."""
    auxiliary, attachments = scratch / "auxiliary.qgd", scratch / "attachments"
    try:
        attachments.mkdir()
        if zipfile.is_zipfile(path):
            _unpack(path, attachments)
            main = next(attachments.glob("*.[qQ][gG][sS]"))
            text = main.read_bytes()
            main.unlink()
            for storage in attachments.glob("*.qgd"):
                storage.replace(auxiliary)
        else:
            text = path.read_bytes()
            if beside := sidecar(path, ".qgd"):
                shutil.copyfile(beside, auxiliary)
            if _attachments_of(path).is_file():
                _unpack(_attachments_of(path), attachments)
        root = parse(text.decode("utf-8-sig", "replace"))
    except OSError as error:
        raise cannot_read(path, error) from error
    except _DAMAGE:
        root = Element("")
    if root.tag != "qgis" or root.find("projectlayers") is None or _depth(root) > _MAX_DEPTH:
        raise cannot_read(path, tr("it is not a QGIS project, or is damaged."))
    return Document(root, auxiliary, attachments)


def write(document: Document, path: Path) -> None:
    """Write a .qgz that holds everything, or a .qgs with the files that QGIS seeks beside it."""
    text = ElementTree.tostring(document.root, "unicode").translate(_UNESCAPES)
    data = f"<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>\n{text}\n".encode()
    attached = sorted(file for file in document.attachments.rglob("*") if file.is_file())
    files = {file.relative_to(document.attachments).as_posix(): file for file in attached}
    has_storage = document.auxiliary.is_file() and document.auxiliary.stat().st_size > 0
    if path.suffix.lower() == ".qgz":
        storage = {f"{path.stem}.qgd": document.auxiliary} if has_storage else {}
        with _packed(path, {**files, **storage}) as archive:
            archive.writestr(f"{path.stem}.qgs", data)
        return
    path.write_bytes(data)
    if has_storage:
        shutil.copyfile(document.auxiliary, path.with_suffix(".qgd"))
    if files:
        _packed(_attachments_of(path), files).close()


def parse(text: str) -> Element:
    """Parse XML without namespaces, as QGIS does: plugins store keys with a colon.

    Entity declarations are refused. QGIS writes none, and a few can expand to fill the memory.
    Nothing outside the text is read, since expat fetches only what a handler asks for.
    """
    builder, parser = ElementTree.TreeBuilder(), expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = builder.start
    parser.EndElementHandler = builder.end
    parser.CharacterDataHandler = builder.data
    parser.EntityDeclHandler = _refuse_entity
    parser.Parse(text.translate(_ESCAPES), True)
    return builder.close()


def child(parent: Element, path: str) -> Element:
    """The element at `path`, made if it is missing."""
    for tag in path.split("/"):
        found = parent.find(tag)
        parent = ElementTree.SubElement(parent, tag) if found is None else found
    return parent


def setting_name(element: Element, attribute: str) -> str:
    """The name of the setting that an attribute holds, which is mostly the attribute's own name.

    An <Option> or <prop> has that name in another attribute, which itself holds no setting.
    """
    if attribute in ("name", "k"):
        return ""
    return element.get({"value": "name", "v": "k"}.get(attribute, ""), attribute)


def layout_name(layout: Element) -> str:
    """The name of a layout, of a report, or of a composer of QGIS 2."""
    return layout.get("name") or layout.get("title", "")


def _depth(root: Element) -> int:
    level, depth = [root], 0
    while level:
        level, depth = [part for element in level for part in element], depth + 1
    return depth


def _refuse_entity(*_: object) -> None:
    raise expat.ExpatError("entity declaration")


def _attachments_of(path: Path) -> Path:
    return path.with_name(f"{path.stem}_attachments.zip")


def _unpack(path: Path, folder: Path) -> None:
    with zipfile.ZipFile(path) as archive:
        if sum(member.file_size for member in archive.infolist()) > _MAX_GIGABYTES << 30:
            cause = tr("it would unpack to more than {size} GB.", size=_MAX_GIGABYTES)
            raise cannot_read(path, cause)
        archive.extractall(folder)


def _packed(path: Path, files: dict[str, Path]) -> zipfile.ZipFile:
    """A new archive of these files, still open."""
    archive = zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False)
    for name, file in files.items():
        archive.write(file, name)
    return archive

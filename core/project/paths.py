"""The paths in a project: where they lead from the original, and how the copy spells them."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from urllib.parse import quote, unquote
from xml.etree.ElementTree import Element

from .document import child, set_property, slot_of

_RELATIVE = ("./", "../", ".\\", "..\\")
_ATTACHED = "attachment:///"
# A relative path within a source: after /vsizip/, NETCDF:", dbname=', file: and the like.
_WITHIN = re.compile(
    r"""(?<=dbname=')\.\.?/[^']*|(?<=:")\.\.?/[^"]*|(?<=^GPKG:)\.\.?/[^:]*"""
    r"|(?:^|(?<=^/vsizip/)|(?<=^/vsitar/)|(?<=^/vsigzip/))\.\.?/[^|?]*"
)
_IN_URL = re.compile(r"(?:(?<=file:)|(?<=url=))\.\.?/[^?&]*")
_PICTURES = (".svg", ".svgz", ".png", ".jpg", ".jpeg", ".gif", ".bmp", ".webp", ".tif", ".tiff")
_RESOURCES = (*_PICTURES, ".ui", ".py")
# Where QGIS is known to take a relative path for an absolute one.
_FILE_SLOTS = {
    *("name", "svgFile", "imageFile", "file", "shapeSVGFile", "designerForm"),
    *("editform", "editforminitfilepath", "legendPlaceholderImage"),
}


class Paths:
    """From a project in the folder `old` to its copy in the folder `new`."""

    def __init__(self, old: Path, new: Path, attachments: Path) -> None:
        self.old, self.new, self._attachments = old, new, attachments

    def resolve(self, text: str) -> Path | None:
        """None for what is no plain path, such as a URL or a file within an archive."""
        if text.startswith(_ATTACHED):
            return self._attachments / Path(text).name
        if text.startswith(_RELATIVE):
            return Path(os.path.normpath(self.old / text.replace("\\", "/")))
        is_plain = os.path.isabs(text) and not text.startswith("/vsi")
        return Path(os.path.normpath(text)) if is_plain else None

    def spell(self, path: Path) -> str:
        """Relative only within the copy's folder, so that the folder can be moved."""
        if path.is_relative_to(self.new):
            return f"./{path.relative_to(self.new).as_posix()}"
        return path.as_posix()

    def rebased(self, source: str) -> str:
        """A source that stays what it is, as the copy must spell it."""

        def again(text: str) -> str:
            return self.spell(self.resolve(text) or Path(text))

        source = _WITHIN.sub(lambda match: again(match[0]), source)
        return _IN_URL.sub(lambda match: quote(again(unquote(match[0])), safe="/:"), source)

    def carry_resources(self, root: Element, keep: Callable[[Path], Path]) -> None:
        """Have `keep` copy pictures and forms, and let every other relative path lead as before."""
        home = child(root, "homePath")
        preset = home.get("path", "")
        for slot, text, put in _values(root):
            is_relative = text.startswith(_RELATIVE)
            path = self.resolve(text) if is_relative or slot in _FILE_SLOTS else None
            if path is None or text.startswith(_ATTACHED):
                continue
            if path.suffix.lower() in _RESOURCES and os.path.isfile(path):
                put(self.spell(keep(path)))
            elif is_relative and (slot in _FILE_SLOTS or os.path.exists(path)):
                put(self.spell(path))
        uses_home = root.find(".//Option[@name='RelativeStorage'][@value='1']") is not None or any(
            "@project_home" in text for _, text, _ in _values(root)
        )
        if self.old != self.new and (preset.startswith(".") or (uses_home and not preset)):
            # Photos and documents named in attributes are found from there.
            home.set("path", Path(os.path.normpath(self.old / preset)).as_posix())
        set_property(root, "Paths/Absolute", "bool", "false")


def _values(root: Element) -> Iterator[tuple[str, str, Callable[[str], None]]]:
    """Each attribute and text but the layers' sources: its name, its value and how to set it."""
    for element in root.iter():
        for name, text in element.items():
            slot = slot_of(element, name)
            if not slot.lower().endswith("source"):
                yield slot, text, partial(element.set, name)
        if element.text and element.tag != "datasource":
            yield element.tag, element.text, partial(setattr, element, "text")

"""Resolve the paths in a project, and rewrite them for its copy in another folder."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from urllib.parse import quote, unquote
from xml.etree.ElementTree import Element

from .document import child, set_property, setting_name

_RELATIVE = ("./", "../", ".\\", "..\\")
_ATTACHED = "attachment:///"
# A relative path within a source: after /vsizip/, NETCDF:", dbname=', file: and the like.
_IN_SOURCE = re.compile(
    r"""(?<=dbname=')\.\.?/[^']*|(?<=:")\.\.?/[^"]*|(?<=^GPKG:)\.\.?/[^:]*"""
    r"|(?:^|(?<=^/vsizip/)|(?<=^/vsitar/)|(?<=^/vsigzip/))\.\.?/[^|?]*"
)
_IN_URL = re.compile(r"(?:(?<=file:)|(?<=url=))\.\.?/[^?&]*")
_PICTURES = (".svg", ".svgz", ".png", ".jpg", ".jpeg", ".gif", ".bmp", ".webp", ".tif", ".tiff")
_RESOURCES = (*_PICTURES, ".ui", ".py")
# The settings in which QGIS is known to resolve a relative path.
_FILE_SETTINGS = {
    *("name", "svgFile", "imageFile", "file", "shapeSVGFile", "designerForm"),
    *("editform", "editforminitfilepath", "legendPlaceholderImage"),
}


class ProjectPaths:
    """Translates paths from a project in the folder `old` to its copy in the folder `new`."""

    def __init__(self, old: Path, new: Path, attachments: Path) -> None:
        self.old, self.new, self._attachments = old, new, attachments

    def resolve(self, text: str) -> Path | None:
        """The file that a path in the original means. None for a URL or a file in an archive."""
        if text.startswith(_ATTACHED):
            return self._attachments / Path(text).name
        if text.startswith(_RELATIVE):
            return Path(os.path.normpath(self.old / text.replace("\\", "/")))
        is_plain = os.path.isabs(text) and not text.startswith("/vsi")
        return Path(os.path.normpath(text)) if is_plain else None

    def spell(self, path: Path) -> str:
        """How the copy writes `path`: relative only within its folder, which can then be moved."""
        if path.is_relative_to(self.new):
            return f"./{path.relative_to(self.new).as_posix()}"
        return path.as_posix()

    def rebased(self, source: str) -> str:
        """A layer's source, rewritten so that it leads to the same file from the copy."""

        def respelled(text: str) -> str:
            return self.spell(self.resolve(text) or Path(text))

        source = _IN_SOURCE.sub(lambda match: respelled(match[0]), source)
        return _IN_URL.sub(lambda match: quote(respelled(unquote(match[0])), safe="/:"), source)

    def carry_resources(self, root: Element, keep: Callable[[Path], Path]) -> None:
        """Have `keep` copy pictures and forms, and let every other relative path lead as before."""
        home = child(root, "homePath")
        home_path = home.get("path", "")
        for setting, text, set_value in _settings(root):
            is_relative = text.startswith(_RELATIVE)
            path = self.resolve(text) if is_relative or setting in _FILE_SETTINGS else None
            if path is None or text.startswith(_ATTACHED):
                continue
            if path.suffix.lower() in _RESOURCES and os.path.isfile(path):
                set_value(self.spell(keep(path)))
            elif is_relative and (setting in _FILE_SETTINGS or os.path.exists(path)):
                set_value(self.spell(path))
        uses_home = root.find(".//Option[@name='RelativeStorage'][@value='1']") is not None or any(
            "@project_home" in text for _, text, _ in _settings(root)
        )
        if self.old != self.new and (home_path.startswith(".") or (uses_home and not home_path)):
            # Photos and documents named in attributes are found from there.
            home.set("path", Path(os.path.normpath(self.old / home_path)).as_posix())
        set_property(root, "Paths/Absolute", "bool", "false")


def _settings(root: Element) -> Iterator[tuple[str, str, Callable[[str], None]]]:
    """The name, value and setter of each attribute and text, except the layers' sources."""
    for element in root.iter():
        for name, text in element.items():
            setting = setting_name(element, name)
            if not setting.lower().endswith("source"):
                yield setting, text, partial(element.set, name)
        if element.text and element.tag != "datasource":
            yield element.tag, element.text, partial(setattr, element, "text")

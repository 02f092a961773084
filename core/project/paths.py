"""Resolve the paths in a project, and rewrite them for its copy in another folder."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from urllib.parse import quote, unquote
from xml.etree.ElementTree import Element

from .document import child, setting_name
from .project_folder import redirected
from .properties import set_property

_RELATIVE = ("./", "../", ".\\", "..\\")
_ATTACHED = "attachment:///"
_ON_WINDOWS = re.compile(r"[A-Za-z]:[/\\]|\\\\")  # a drive or a network share
# A path within a source: after /vsizip/, NETCDF:", dbname=', file: and the like.
_START = rf"(?:\.\.?/|/(?!vsi)|{_ON_WINDOWS.pattern})"
_IN_SOURCE = re.compile(
    rf"""(?<=dbname='){_START}[^']*|(?<=:"){_START}[^"]*|(?<=^GPKG:){_START}[^:]*"""
    rf"|(?:^|(?<=^/vsizip/)|(?<=^/vsitar/)|(?<=^/vsigzip/)){_START}[^|?]*"
)
_IN_URL = re.compile(rf"(?:(?<=file:)|(?<=url=)){_START}[^?&]*")
_PICTURES = (".svg", ".svgz", ".png", ".jpg", ".jpeg", ".gif", ".bmp", ".webp", ".tif", ".tiff")
_RESOURCES = (*_PICTURES, ".ui", ".py")
# The settings in which QGIS is known to resolve a relative path.
_FILE_SETTINGS = {
    *("name", "svgFile", "imageFile", "file", "shapeSVGFile", "designerForm"),
    *("editform", "editforminitfilepath", "legendPlaceholderImage"),
}
_CODE = re.compile("editforminitcode|pythonCode")  # Python, in which a quote could end a string


def path_in_url(text: str) -> str:
    """The path that follows the scheme of a URL, as in file:///C:/my%20list.csv."""
    return re.sub(r"^(?://(?=/))?(?:/(?=[A-Za-z]:))?", "", unquote(text))


class ProjectPaths:
    """Translates paths from a project in the folder `old` to its copy in the folder `new`."""

    def __init__(self, old: Path, new: Path, attachments: Path) -> None:
        self.old, self.new, self._attachments = old, new, attachments

    def resolve(self, text: str) -> Path | None:
        """The file that a path in the original means. None for a URL or a file in an archive."""
        if text.startswith(_ATTACHED):
            names = re.split(r"[/\\:]", text.removeprefix(_ATTACHED))
            return self._attachments.joinpath(*(name for name in names if name != ".."))
        if text.startswith(_RELATIVE):
            return Path(os.path.normpath(self.old / text.replace("\\", "/")))
        is_plain = _ON_WINDOWS.match(text) or (os.path.isabs(text) and not text.startswith("/vsi"))
        return Path(os.path.normpath(text)) if is_plain else None

    def is_bare(self, text: str) -> bool:
        """Whether `text` is a relative path without the "./" that QGIS usually writes."""
        return bool(text) and not self.resolve(text) and os.path.exists(self.old / text)

    def missing_file(self, source: str) -> Path | None:
        """The file that a layer's source names, if it is not there."""
        in_url = _IN_URL.search(source)
        found = in_url or _IN_SOURCE.search(source)
        path = found and self.resolve(path_in_url(found[0]) if in_url else found[0])
        if not path or "{" in str(path):  # tiles have {x} in their path
            return None
        # A file in an archive has the archive among its parents.
        return None if os.path.exists(path) or any(map(os.path.isfile, path.parents)) else path

    def spell(self, path: Path) -> str:
        """How the copy writes `path`: relative only within its folder, which can then be moved."""
        if path.is_relative_to(self.new):
            return f"./{path.relative_to(self.new).as_posix()}"
        return path.as_posix()

    def rebased(self, source: str) -> str:
        """A layer's source, rewritten so that it leads to the same file from the copy."""

        def respelled(match: re.Match[str]) -> str:
            in_url = match.re is _IN_URL
            path = self.resolve(unquote(match[0]) if in_url else match[0])
            if not (path and match[0].startswith(_RELATIVE)):
                return match[0]
            return quote(self.spell(path), safe="/:") if in_url else self.spell(path)

        return _IN_URL.sub(respelled, _IN_SOURCE.sub(respelled, source))

    def carry_resources(self, root: Element, keep: Callable[[Path], Path]) -> list[Path]:
        """Have `keep` copy pictures and forms, and let every other relative path lead as before.

        Returns the pictures and forms that are missing.
        """

        def carry(name: str) -> str | None:
            path = Path(os.path.normpath(f"{self.old}/{name}"))
            copy = self.spell(keep(path)) if _is_resource(path) and os.path.isfile(path) else ""
            return copy[1:] if copy.startswith("./") else None

        missing = []
        home = child(root, "homePath")
        home_path = home.get("path", "")
        for setting, text, set_value in _settings(root):
            is_relative = text.startswith(_RELATIVE)
            path = self.resolve(text) if is_relative or setting in _FILE_SETTINGS else None
            if "project_" in text and self.old != self.new and not _CODE.search(setting):
                set_value(redirected(text, self.old.as_posix(), carry))
            if path is None or text.startswith(_ATTACHED):
                continue
            if _is_resource(path) and os.path.isfile(path):
                set_value(self.spell(keep(path)))
                continue
            if _is_resource(path) and setting in _FILE_SETTINGS:
                missing.append(path)
            if is_relative and (setting in _FILE_SETTINGS or os.path.exists(path)):
                set_value(self.spell(path))
        uses_home = root.find(".//Option[@name='RelativeStorage'][@value='1']") is not None or any(
            "@project_home" in text for _, text, _ in _settings(root)
        )
        if self.old != self.new and (home_path.startswith(".") or (uses_home and not home_path)):
            # Photos and documents named in attributes are found from there.
            home.set("path", Path(os.path.normpath(self.old / home_path)).as_posix())
        set_property(root, "Paths/Absolute", "bool", "false")
        return list(dict.fromkeys(missing))


def _is_resource(path: Path) -> bool:
    return path.suffix.lower() in _RESOURCES


def _settings(root: Element) -> Iterator[tuple[str, str, Callable[[str], None]]]:
    """The name, value and setter of each attribute and text, except the layers' sources."""
    for element in root.iter():
        for name, text in element.items():
            setting = setting_name(element, name)
            if not setting.lower().endswith("source"):
                yield setting, text, partial(element.set, name)
        if element.text and element.tag != "datasource":
            yield element.tag, element.text, partial(setattr, element, "text")

"""Convert a GeoJSON file by rewriting its positions, boxes and CRS. All other bytes stay."""

from __future__ import annotations

import json
import re
from array import array
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats
from ...core.conversion.converter import Converter
from ...core.conversion.feature_batches import BATCH_ITEMS
from ...core.lists.reading.sniffing import find_positions
from ...core.reporting.findings import Tally
from ...core.reporting.messages import listed, quoted, tr
from ...core.reporting.reporter import Reporter
from ...core.transformer import Transformer
from ...core.zone import Status

_MOST_BYTES = 500 << 20  # the whole text is held in memory
_ENCODING = "latin-1"  # a character for each byte, so that any encoding comes back as it was
_DECODER = json.JSONDecoder(strict=False)
_GAP = re.compile(r"[\s,:\xef\xbb\xbf]*")  # also a byte order mark, and a sequence's separators
_NUMBER = r"([-+.\deE]+)"
_POSITION = re.compile(rf"(\[\s*){_NUMBER}(\s*,\s*){_NUMBER}(?:(\s*,\s*){_NUMBER})?")
_NUMBERS_ONLY = re.compile(r"[-+.\deE\s,[\]]*|null")
_STANDARD = ("type", "id", "properties", "coordinates", "bbox", "crs")
_WGS84 = "EPSG:4326"


class _Value(NamedTuple):
    """A value in the text that may change, and the vertices that it is about."""

    start: int
    end: int
    key: str
    vertices: slice


class GeoJsonText:
    """A file of one GeoJSON object, or of a sequence of them. Raises ValueError for any other."""

    def __init__(self, path: Path, reporter: Reporter) -> None:
        if path.stat().st_size > _MOST_BYTES:
            raise ValueError(path)
        self._text, self._reporter = path.read_bytes().decode(_ENCODING), reporter
        self._points = array("d")  # x, y and z of each vertex
        self._parts: list[_Value] = []
        self._features: list[_Value] = []  # their geometries
        self._others: dict[str, str] = {}  # the start of each foreign member's first value
        self.ids: list[int] = []
        self._has_crs = self._moves_z = False
        at = self._first = self._skip(0)
        while at < len(self._text):
            at = self._skip(self._object(at, is_root=True))

    def convert(
        self, destination: Path, converter: Converter, code: str, is_sequence: bool
    ) -> Tally:
        """Write the converted file, whose CRS has this `code`. A sequence names no CRS."""
        points = np.array(self._points).reshape(-1, 3)
        for first in range(0, len(self.ids), BATCH_ITEMS):
            self._reporter.progress(first / len(self.ids) / 2)
            self._convert_batch(points, slice(first, first + BATCH_ITEMS), converter)
        name = "OGC:1.3:CRS84" if code == _WGS84 else code.replace(":", "::")
        crs = json.dumps({"type": "name", "properties": {"name": f"urn:ogc:def:crs:{name}"}})
        with destination.open("w", encoding=_ENCODING, newline="") as stream:
            done = self._first + 1
            stream.write(self._text[:done])
            if not (self._has_crs or is_sequence or code == _WGS84):
                stream.write(f'"crs": {crs}, ')
            for count, part in enumerate(sorted(self._parts, key=lambda part: part.start)):
                if not count % BATCH_ITEMS:
                    self._reporter.progress((1 + count / len(self._parts)) / 2)
                if part.start >= done:  # or it lies in a geometry that failed
                    new = crs if part.key == "crs" else self._spelled(part, points[part.vertices])
                    stream.write(self._text[done : part.start] + new)
                    done = part.end
            stream.write(self._text[done:])
        self._warn_of_others(converter.transformer)
        return converter.finish(len(self.ids))

    def _warn_of_others(self, transformer: Transformer) -> None:
        """Warn of positions in members that the standard does not define, such as a centroid."""
        source = transformer.source
        names = [name for name, text in self._others.items() if any(find_positions(text, source))]
        if names and source != transformer.target:
            self._reporter.warn(
                tr(
                    "The members {names} seem to hold coordinates too, and were not converted.",
                    names=listed(map(quoted, names)),
                )
            )

    def _convert_batch(self, points: Floats, chosen: slice, converter: Converter) -> None:
        features, ids = self._features[chosen], self.ids[chosen]
        ends, start = (
            np.array([each.vertices.stop for each in features]),
            features[0].vertices.start,
        )
        x, y, z = columns = points[start : ends[-1]].T
        moved = converter.convert(x.copy(), y.copy(), ends - start, ids.__getitem__, z.copy())
        columns[:] = moved.east, moved.north, z if moved.z is None else moved.z
        self._moves_z = moved.z is not None
        for finding in moved.findings:
            if finding.status == Status.FAILED:
                points[features[finding.item].vertices] = np.nan
                self._parts.append(features[finding.item])

    def _spelled(self, part: _Value, points: Floats) -> str:
        old = self._text[part.start : part.end]
        if part.key == "coordinates":
            rows = iter(points.tolist())
            return _POSITION.sub(lambda found: self._position(found, *next(rows)), old)
        if part.key == "geometry" or np.isnan(points[:, 0]).all():
            return "null"
        axes = 3 if old.count(",") == 5 and not np.isnan(points[:, 2]).all() else 2
        box = [extreme(points[:, :axes], axis=0) for extreme in (np.nanmin, np.nanmax)]
        return json.dumps(np.ravel(box).tolist())

    def _position(self, old: re.Match[str], x: float, y: float, z: float) -> str:
        height = old[5] + (repr(z) if self._moves_z else old[6]) if old[6] else ""
        return f"{old[1]}{x!r}{old[3]}{y!r}{height}"

    def _object(self, at: int, is_root: bool = False, is_feature: bool = False) -> int:
        """Read a collection, a feature or a geometry, or else a null. Returns where it ends."""
        if self._text.startswith("null", at) and not (is_root or is_feature):
            return at + 4
        first, spans, fid = len(self._points) // 3, {}, len(self.ids)

        def member(at: int) -> int:
            nonlocal fid
            name, at = _DECODER.raw_decode(self._text, at)
            key, start = str(name).lower(), self._skip(at)
            if key in spans:
                raise ValueError(key)
            if key == "geometry" and (is_root or is_feature):
                end = self._object(start)
            elif key == "geometries" or (key == "features" and is_root):
                is_member = key == "features"
                end = self._each(start, "[]", lambda at: self._object(at, is_feature=is_member))
            else:
                value, end = _DECODER.raw_decode(self._text, start)
                fid = value if key == "id" and type(value) is int else fid
                if key not in _STANDARD:
                    self._others.setdefault(str(name), self._text[start : min(end, start + 2000)])
            spans[key] = start, end
            return end

        end = self._each(at, "{}", member)
        # A "coordinates" beside a geometry or features is the user's own member, and no position.
        if "coordinates" in spans and not (is_feature or spans.keys() & {"geometry", "features"}):
            self._read_positions(*spans["coordinates"])
        vertices = slice(first, len(self._points) // 3)
        self._parts += [
            _Value(*spans[key], key, vertices) for key in spans.keys() & {"bbox", "crs"}
        ]
        self._has_crs |= is_root and "crs" in spans
        if is_feature or (is_root and "features" not in spans):
            if not len(self.ids) % BATCH_ITEMS:
                self._reporter.progress(None)
            self._features.append(_Value(*spans.get("geometry", (at, end)), "geometry", vertices))
            self.ids.append(fid)
        return end

    def _read_positions(self, start: int, end: int) -> None:
        if not _NUMBERS_ONLY.fullmatch(self._text, start, end):
            raise ValueError(start)
        first = len(self._points) // 3
        for _, x, _, y, _, z in _POSITION.findall(self._text, start, end):
            self._points.extend((float(x), float(y), float(z or "nan")))
        self._parts.append(_Value(start, end, "coordinates", slice(first, len(self._points) // 3)))

    def _each(self, at: int, brackets: str, read: Callable[[int], int]) -> int:
        """Call `read` on each item between the brackets. Both return where they end."""
        if not self._text.startswith(brackets[0], at):
            raise ValueError(at)
        at = self._skip(at + 1)
        while not self._text.startswith(brackets[1], at):
            at = self._skip(read(at))
        return at + 1

    def _skip(self, at: int) -> int:
        gap = _GAP.match(self._text, at)
        return gap.end() if gap else at

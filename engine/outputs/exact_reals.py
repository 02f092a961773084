"""Keep every digit of the real numbers in a format made of text, of which GDAL writes 15.

GDAL gets a short stand-in for each longer number, which is replaced in the finished file.
"""

from __future__ import annotations

import math
import re
from array import array
from collections.abc import Callable
from functools import partial
from pathlib import Path

from qgis.core import QgsFeature, QgsFields

from ...core.storage.files import move
from ..host.qgis_features import FieldKind, kind_of

# A stand-in is a negative whole number: six fixed digits, then nine for its place in a list.
_FIRST = 917_263 * 10**9
_STAND_IN = re.compile(rb"-917263(\d{9})(?:\.0*)?(?!\d)")
_SAFE = "%.10g"  # with more digits, the GeoJSON driver may round a number or add noise to it
_BLOCK_BYTES = 1 << 20


class ExactReals:
    """Call `shorten` on features before they are written, and `restore` on the closed files."""

    def __init__(self) -> None:
        self._values, self._restored = array("d"), 0

    def shorten(self, features: list[QgsFeature], fields: QgsFields) -> None:
        """Put a stand-in in place of each number that GDAL would not write exactly."""
        for index, field in enumerate(fields.toList()):
            if kind_of(field) not in (FieldKind.REAL, FieldKind.LIST):
                continue
            has_decimals = kind_of(field) == FieldKind.REAL and field.length() > 0
            form = f"%.{field.precision()}f" if has_decimals else _SAFE
            for feature in features:
                value = feature.attribute(index)
                if isinstance(value, list):
                    feature.setAttribute(index, [self._short(each, form) for each in value])
                elif (short := self._short(value, form)) is not value:
                    feature.setAttribute(index, short)

    def restore(self, files: list[Path]) -> bool:
        """Write the true numbers. Returns whether there were just as many stand-ins."""
        for path in files if self._values else ():
            rewrite_lines(path, partial(_STAND_IN.sub, self._spelled))
        return self._restored == len(self._values)

    def _short(self, value: object, form: str) -> object:
        if not isinstance(value, float) or float(form % value) == value or math.isnan(value):
            return value
        self._values.append(value)
        return float(1 - _FIRST - len(self._values))

    def _spelled(self, found: re.Match[bytes]) -> bytes:
        if (place := int(found[1])) >= len(self._values):
            return found[0]
        self._restored += 1
        return repr(self._values[place]).encode()


def rewrite_lines(path: Path, change: Callable[[bytes], bytes]) -> None:
    """Pass a staged file through `change`, some whole lines at a time."""
    new = path.with_name(".lines")
    with path.open("rb") as source, new.open("wb") as stream:
        while lines := source.readlines(_BLOCK_BYTES):
            stream.write(change(b"".join(lines)))
    move(new, path)

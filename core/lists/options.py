"""The user's options for a list. It imports no numpy, so that QGIS starts quickly."""

from __future__ import annotations

from typing import NamedTuple

from ..reporting.messages import translatable

DETECT, DECIMAL = "detect", "decimal"
# How a bare number stands for an angle, with the caption of each.
ANGLE_FORMS = {
    DETECT: translatable("Tell from the header and the numbers"),
    DECIMAL: translatable("Decimal degrees: 46.051444"),
    "dd.mmss": translatable("DD.MMSS: 46.03052 is 46°03′05.2″"),
    "dd.mmmm": translatable("DD.MMmm: 46.03087 is 46°03.087′"),
    "ddmm.mmm": translatable("DDMM.mmm: 4603.087 is 46°03.087′"),
    "ddmmss.s": translatable("DDMMSS.s: 460305.2 is 46°03′05.2″"),
}


class ListOptions(NamedTuple):
    """What the user or the kind of file has settled. What is left empty is detected."""

    east_field: str = ""
    north_field: str = ""
    separator: str = ""
    # A table's first record is its header and all others are data, even blank ones.
    table: bool = False
    angles: str = DETECT
    # Convert every pair of coordinate columns, not just one.
    all_pairs: bool = False
    height_field: str = ""
    encoding: str = ""
    # Of the coordinates that are written. None keeps a millimetre.
    decimals: int | None = None

    @property
    def fields(self) -> tuple[str, str]:
        return self.east_field, self.north_field

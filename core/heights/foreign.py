"""A vertical CRS that is none of ours. It is never converted, but outputs keep it."""

from __future__ import annotations

import re
from typing import NamedTuple

_FORM = re.compile(
    r'VERT_CS\["(.*)",VERT_DATUM\["(.*)",2005\],UNIT\["(.*)",(.*)\],AXIS\[".*",(UP|DOWN)\]'
    r'(?:,AUTHORITY\["EPSG","(\d+)"\])?\]',
    re.DOTALL,
)


class ForeignHeightSystem(NamedTuple):
    """A height system that is none of Slovenia's. `DeclaredCrs.height` holds its `wkt`."""

    name: str
    datum: str
    unit: str = "metre"
    metres: float = 1.0  # the size of the unit
    up: bool = True
    code: str = ""  # such as "EPSG:5773"

    @classmethod
    def of(cls, height: str) -> ForeignHeightSystem | None:
        """The foreign system in a `DeclaredCrs.height`. None for a key of ours, and for ""."""
        match = _FORM.fullmatch(height)
        if match is None:
            return None
        name, datum, unit, metres, direction, code = match.groups()
        code = f"EPSG:{code}" if code else ""
        return cls(name, datum, unit, float(metres), direction == "UP", code)

    @property
    def wkt(self) -> str:
        """The vertical CRS as WKT 1."""
        name, datum, unit = (t.replace('"', "'") for t in (self.name, self.datum, self.unit))
        axis = '"Gravity-related height",UP' if self.up else '"Depth",DOWN'
        coded = re.fullmatch(r"EPSG:(\d+)", self.code)
        code = f',AUTHORITY["EPSG","{coded[1]}"]' if coded else ""
        return (
            f'VERT_CS["{name}",VERT_DATUM["{datum}",2005],UNIT["{unit}",{self.metres!r}],'
            f"AXIS[{axis}]{code}]"
        )

    @property
    def esri_wkt(self) -> str:
        """The vertical CRS in Esri's dialect of WKT."""
        texts = (self.name.removesuffix(" height"), self.datum, self.unit)
        name, datum, unit = (re.sub(r"\W+", "_", text, flags=re.ASCII) for text in texts)
        return (
            f'VERTCS["{name}",VDATUM["{datum}"],PARAMETER["Vertical_Shift",0.0],'
            f'PARAMETER["Direction",{1.0 if self.up else -1.0}],'
            f'UNIT["{"Meter" if self.metres == 1 else unit}",{self.metres!r}]]'
        )

"""The CRS that data declares, and the source system that follows from it and the user's choice."""

from __future__ import annotations

from typing import NamedTuple

from ..errors import CoordinateError
from ..reporting.messages import quoted, tr
from ..reporting.reporter import Reporter
from ..systems import D96, SYSTEMS, System, get_system

AUTO = "auto"


class DeclaredCrs(NamedTuple):
    """A layer's or file's CRS. Without a `name` it has none; without a `system`, a foreign one."""

    name: str = ""
    system: System | None = None
    # The height system: a key of `HEIGHTS`, the WKT of a foreign one, or "" if none is named.
    height: str = ""
    # Whether its datum is an ITRF or follows one. Slovenia moves in those, and stands still in D96.
    is_itrf: bool = False

    def explain(self) -> str:
        """A sentence on what the CRS was recognised as, and why."""
        if self.system:
            return tr(
                "The CRS {crs} has the ellipsoid and parameters of “{system}”.",
                crs=quoted(self.name),
                system=self.system.label,
            )
        if self.name:
            return tr("The CRS {crs} is none of Slovenia's systems.", crs=quoted(self.name))
        return tr("The layer has no CRS.")


def source_system(crs: DeclaredCrs, choice: str, reporter: Reporter) -> System:
    """The system that data with this CRS is in, given the SOURCE `choice`."""
    found = crs.system
    if crs.is_itrf and (choice == AUTO or get_system(choice).datum == D96):
        reporter.warn(
            tr(
                "The CRS {crs} is in a worldwide frame (ITRF), but its numbers are read as D96. "
                "The result lies about 1 m north-east of the true D96 position: 1.04 m for "
                "coordinates of 2027, and 2.6 cm more with each later year. If that matters, "
                "first transform the data to ETRS89 at its epoch.",
                crs=quoted(crs.name),
            )
        )
    if choice != AUTO:
        chosen = get_system(choice)
        # WGS 84 and D96 degrees are the same numbers.
        alike = found and found.geographic and found.degrees == chosen.degrees and chosen.geographic
        if crs.name and found != chosen and not alike:
            reporter.warn(
                tr(
                    "The layer's CRS is {crs}, but it is read as “{system}”, as you chose.",
                    crs=quoted(crs.name),
                    system=chosen.label,
                )
            )
        return chosen
    if found:
        reporter.info(crs.explain())
        return found
    remedy = tr(
        "If you know which system its numbers are in, choose it as the source system "
        "(SOURCE): {keys}.",
        keys=", ".join(SYSTEMS),
    )
    if crs.name:
        first = tr("If this CRS is right, first reproject the layer to EPSG:4326 with QGIS.")
        remedy = f"{first} {remedy}"
    raise CoordinateError(f"{crs.explain()} {remedy}")

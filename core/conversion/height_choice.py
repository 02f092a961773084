"""Choose the height systems from a CRS and the user's choices, and report on heights."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

from ..crs.declared import AUTO
from ..errors import CoordinateError
from ..heights.step import Grids, HeightStep
from ..heights.systems import ELLIPSOIDAL, HEIGHTS, get_height, height_name
from ..parsing.height_names import HeightName, read_height_name
from ..reporting.messages import listed, quoted, tr, translatable
from ..reporting.reporter import Reporter
from ..systems import D96, System
from ..transformer import Transformer

SAME = "same"
NO_HEIGHTS = translatable("There are no heights (Z), so none was converted.")
ZERO_HEIGHTS = translatable(
    "Every height (Z) is 0. If that means “no height”, the new ones are wrong."
)


class HeightChoice(NamedTuple):
    """What the user asked of heights, and where the grids are, as for `HeightStep`.

    With `crs_first`, as in a folder, `source` is only for data whose CRS names no height system.
    """

    source: str = AUTO
    target: str = SAME
    grids: Grids = ()
    crs_first: bool = False

    def heights(
        self, declared: str, old: System, new: System, reporter: Reporter
    ) -> HeightStep | tuple[str, str]:
        """The `heights` of a `Transformer` from `old` to `new`, if the CRS names `declared`."""
        chosen = AUTO if declared and self.crs_first else self.source
        source, target = height_pair(declared, chosen, self.target, reporter)
        if source != target:
            return HeightStep(source, target, self.grids)
        # Only D96 degrees have a code with ellipsoidal heights. GNSS data that nobody asked
        # about should get the grid's code, not a CRS without one.
        unasked = (chosen, self.target, source) == (AUTO, SAME, ELLIPSOIDAL)
        if unasked and old.geographic and not (new.geographic and new.datum == D96):
            reporter.warn(
                tr(
                    "The heights stay ellipsoidal, about 46 m more than above the sea, and the "
                    "output's CRS does not say so. To convert them, choose the target heights "
                    "(TARGET_HEIGHT)."
                )
            )
            return "", ""
        return source, target


def height_pair(declared: str, source: str, target: str, reporter: Reporter) -> tuple[str, str]:
    """The source and target height systems, for data whose CRS names the heights `declared`.

    `source` is a key or `auto`, and `target` is a key or `same`.
    """
    if source != AUTO:
        source = get_height(source).key
        if declared and declared != source:
            reporter.warn(
                tr(
                    "The CRS gives the heights as {heights}, but they are read as {system}, as you "
                    "chose.",
                    heights=height_name(declared),
                    system=height_name(source),
                )
            )
    else:
        source = declared
    if target == SAME:
        return source, source
    if source not in HEIGHTS:
        cause = (
            tr(
                "The CRS gives the heights as {name}, which is none of Slovenia's height systems.",
                name=height_name(source),
            )
            if source
            else tr("No CRS says which height system the heights are in.")
        )
        remedy = tr(
            "If you know it, choose it as the source heights (SOURCE_HEIGHT): {keys}.",
            keys=", ".join(HEIGHTS),
        )
        raise CoordinateError(f"{cause} {remedy}")
    return source, get_height(target).key


def announce_heights(transformer: Transformer, reporter: Reporter) -> None:
    """Name the height systems and the model; a grid that is not GURS's gets a warning."""
    step = transformer.heights
    if transformer.height:
        custom = step and not all(grid.official for grid in step.grids)
        (reporter.warn if custom else reporter.info)(transformer.height_route)


def is_no_data(z: Any) -> Any:
    """Whether a Z, or each of an array, stands for "no height". A borehole's may be −4000 m."""
    return (z == -999) | (abs(z) >= 9999)


def looks_like_height(name: str) -> bool:
    """Whether a field's name suggests heights of any kind: Z, H_ort, nadm_visina…"""
    return read_height_name(name) is not HeightName.NONE


def warn_of_fields(transformer: Transformer, names: Iterable[str], reporter: Reporter) -> None:
    """If Z is converted, warn that the fields whose `names` suggest heights are not."""
    if transformer.heights and (found := [quoted(n, 60) for n in names if looks_like_height(n)]):
        reporter.warn(
            tr(
                "These attributes look like heights, and are not converted: {names}. "
                "gktm_height converts one in the field calculator.",
                names=listed(found),
            )
        )

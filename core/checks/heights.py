"""From a label and the user's choices to the height systems, and what to say about heights."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable

from ..errors import CoordinateError
from ..heights.systems import ELLIPSOIDAL, HEIGHTS, get_height, height_name
from ..systems import D96, System
from ..text import listed, quoted, tr
from ..transformer import Transformer
from .labels import AUTO
from .reporter import Reporter

SAME = "same"

_HEIGHT_WORD = re.compile(
    r"[hz]|nmv|nv|alt|altitude|ele|elev\w*|heights?|kota|kote|visin\w*|nadm\w*|nad[mv]\w+"
    r"|[hz](min|max|koord|coord|ort|orto|el|ell|svs)|svs"
)


def height_pair(labelled: str, source: str, target: str, reporter: Reporter) -> tuple[str, str]:
    """`Transformer`'s `heights`, from `Label.height` and the choices `auto` and `same` or keys."""
    if source != AUTO:
        source = get_height(source).key
        if labelled and labelled != source:
            reporter.warn(
                tr(
                    "The heights are labelled {label}, but are read as {system}, as you chose.",
                    label=height_name(labelled),
                    system=height_name(source),
                )
            )
    else:
        source = labelled
    if target == SAME:
        return source, source
    if source not in HEIGHTS:
        cause = (
            tr("The heights are labelled {label}, none of Slovenia's.", label=height_name(source))
            if source
            else tr("No CRS says which height system the heights are in.")
        )
        remedy = tr(
            "If you know it, choose it as the source heights (SOURCE_HEIGHT): {keys}.",
            keys=", ".join(HEIGHTS),
        )
        raise CoordinateError(f"{cause} {remedy}")
    return source, get_height(target).key


def carried(heights: tuple[str, str], old: System, new: System, reporter: Reporter) -> bool:
    """Whether heights that nobody asked about go into the output's label; else a warning.

    A grid with ellipsoidal heights has no EPSG code, and GNSS data should not lose the grid's.
    """
    has_code = new.geographic and new.datum == D96
    if heights != (ELLIPSOIDAL, ELLIPSOIDAL) or has_code or not old.geographic:
        return True
    reporter.warn(
        tr(
            "The heights stay ellipsoidal, about 46 m more than above the sea, and the output's "
            "CRS does not say so. To convert them, choose the target heights (TARGET_HEIGHT)."
        )
    )
    return False


def announce(transformer: Transformer, reporter: Reporter) -> None:
    """Name the height systems and the model; a grid that is not GURS's gets a warning."""
    step = transformer.heights
    if transformer.height:
        custom = step and not all(grid.official for grid in step.grids)
        (reporter.warn if custom else reporter.info)(transformer.height_route)


def looks_like_height(name: str) -> bool:
    """Whether a field's name does, in Slovene or English: Z, H_ort, kota, nadm_visina…"""
    spaced = re.sub("(?<=[a-z])(?=[A-Z])", " ", name)
    plain = unicodedata.normalize("NFKD", spaced).encode("ascii", "ignore").decode().lower()
    return any(map(_HEIGHT_WORD.fullmatch, re.findall("[a-z]+", plain)))


def warn_of_fields(transformer: Transformer, names: Iterable[str], reporter: Reporter) -> None:
    """While Z is converted, name those of these attributes that look like heights."""
    if transformer.heights and (found := [quoted(n, 60) for n in names if looks_like_height(n)]):
        reporter.warn(
            tr(
                "These attributes look like heights, and are not converted: {names}. "
                "gktm_height converts one in the field calculator.",
                names=listed(found),
            )
        )

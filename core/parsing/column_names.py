"""Read what a column's name says about its axis, its unit and its datum."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from ..systems import D48, D96, System

EAST, NORTH, EITHER = "east", "north", "either"

_NEUTRAL = {
    **dict.fromkeys(("east", "easting", "vzhod", "vzhodno", "rechtswert"), EAST),
    **dict.fromkeys(("north", "northing", "sever", "severno", "hochwert"), NORTH),
}
_ANGULAR = {
    **dict.fromkeys(("lon", "long", "lng", "longitude", "la", "lam", "lambda", "λ"), EAST),
    **dict.fromkeys(("lat", "latitude", "fi", "phi", "φ", "sirina", "breite"), NORTH),
    **dict.fromkeys(("dolzina", "lange"), EAST),
}
_LETTERS = {"e": EAST, "n": NORTH, "x": EITHER, "y": EITHER}
_DATUMS = {
    **dict.fromkeys(("gk", "d48", "bessel", "3912"), D48),
    **dict.fromkeys(("tm", "d96", "etrs", "etrs89", "wgs", "wgs84", "gps", "3794", "4326"), D96),
}
_TAGS = "|".join(sorted(_DATUMS, key=len, reverse=True))
_RUN_TOGETHER = re.compile(
    rf"({_TAGS}|koord|coord|koor)|([^\W\d_]+?)(?=(?:{_TAGS}|koor|coord)|[\W\d_]|$)"
)
_AXES = {**_LETTERS, **_ANGULAR, **_NEUTRAL}
_BRACKETS = re.compile(r"\[.*?\]|\(.*?\)")
# What may stand beside an axis without making it something's own: `geo_lat_deg`, `Y koordinata`.
_PLAIN_STEM = re.compile(
    r"(?:ko+r[a-z]*|co+rd[a-z]*|geo[a-z]*|zem[a-z]*|gk|tm|d|etrs|wgs|gps|gnss|epsg|bessel"
    r"|48|96|89|84|3912|3794|4326|deg[a-z]*|dec[a-z]*|st|stop[a-z]*|dd|dms|mmss|ddmm[ms]*|m)*"
)
# Errors, speeds and local grids have axes too.
_OTHER_STEM = re.compile(
    r"sigma|σ|std.*|sd|s|v|dev|err.*|rms.*|acc.*|nat.*|prec.*|delta|δ|diff?|razl.*|odst.*"
    r"|off.*|shift|premik|vel.*|speed|mag|gyro|pix.*|px|im(?:g|age)|slika|lo[ck](?:al.*)?|ecef"
)
_MEASURE = re.compile(
    r"temp.*|vlag.*|vlaz.*|hum.*|rh|tlak|press.*|sat[a-z]*|[hpv]dop|premer|diam.*|obseg|globin.*"
    r"|depth|povr.*|area|cena|price|vredn.*|value|znesek|prebiv.*|popul.*|hitrost|speed|starost"
    r"|age|teza|weight|masa|volum.*|length|width|visin.*|height|kota|nmv|elev.*|alt(?:itude)?"
)
_POSITION = re.compile(r"(?i)wkt|geo|shape|ko+rd|co+rd|posit|pozic|polož|lo[ck]a|gps|latl|lonlat")
_PART = re.compile(r"min[a-z]*|se[ck][a-z]*|['′\"″]+")
_FORMS = (
    ("dd.mmss", re.compile(r"(?i)(?<![a-z])(?:d{1,3}|st|gg?|°)[.,_ ]?mmss(?<!ddmmss)|°[.,]'+")),
    ("ddmmss.s", re.compile(r"(?i)(?<![a-z])d{2,3}mmss")),
    ("ddmm.mmm", re.compile(r"(?i)(?<![a-z])d{2,3}mm(?![a-z])")),
    ("dd.mmmm", re.compile(r"(?i)(?<![a-z])d{2,3}[.,]m{2,}(?![a-z]|[.,]\s?[a-z]{2})")),
)


class ColumnName(NamedTuple):
    """What a column's name says.

    `word` is the part that names the `axis`; both are empty if there is none. `stem` is the rest,
    without the unit.
    """

    axis: str = ""
    word: str = ""
    datum: str = ""
    metres: bool = False
    stem: str = ""
    # Whether it names something that is measured at a point, or an axis of something else.
    is_unrelated: bool = False

    @property
    def angular(self) -> bool:
        return self.word in _ANGULAR

    @property
    def is_plain(self) -> bool:
        """Whether the name says nothing but axis, system and unit."""
        return bool(self.axis and _PLAIN_STEM.fullmatch(self.stem))

    @property
    def may_be_size(self) -> bool:
        """Whether the name may mean a size: dolžina and širina are also a length and a width."""
        return self.word in ("dolzina", "sirina", "lange", "breite") and not (
            self.stem and self.is_plain
        )

    def matches(self, other: ColumnName) -> bool:
        """Whether the two name the two axes of one thing."""
        families = [(n.angular, n.word in _NEUTRAL, n.axis == EITHER) for n in (self, other)]
        differ = self.word != other.word if self.axis == EITHER else self.axis != other.axis
        alike = families[0] == families[1] and self.stem == other.stem
        return bool(self.axis and other.axis) and alike and differ


@lru_cache(maxsize=1024)
def parse_name(name: str) -> ColumnName:
    """Read names such as `Y [m]`, `GKX`, `CEN_E` or `Geografska širina`."""
    spaced = re.sub("(?<=[a-z])(?=[A-Z])", " ", name[:80])
    plain = "".join(
        c for c in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(c)
    ).lower()
    words = [match[0] for match in _RUN_TOGETHER.finditer(plain)]
    word = next((word for word in words if word in _AXES), "")
    tags = [*words, *re.findall("[a-z]*[0-9]+", plain)]
    datum = next((_DATUMS[tag] for tag in tags if tag in _DATUMS), "")
    bare = _RUN_TOGETHER.sub(lambda m: "" if m[0] in _AXES else m[0], _BRACKETS.sub("", plain))
    other = any(map((_OTHER_STEM if word else _MEASURE).fullmatch, re.findall(r"[^\W\d_]+", bare)))
    return ColumnName(
        _AXES.get(word, ""), word, datum, "m" in words, re.sub(r"[\W_]", "", bare), other
    )


def is_angle_part(name: str) -> bool:
    """Whether `name` may be that of the minutes or seconds of an angle."""
    meaning = parse_name(name)
    return bool(_PART.fullmatch(meaning.stem or name)) or (
        meaning.angular and meaning.stem in ("m", "s")
    )


def stated_form(text: str) -> str:
    """The packed form of angles that a name or a title speaks of, or ""."""
    return next((form for form, pattern in _FORMS if pattern.search(text)), "")


def is_position(name: str) -> bool:
    """Whether `name` is that of a column with both coordinates, such as `WKT` or `lat, lon`."""
    axes = [parse_name(word).is_plain for word in re.findall(r"[^\W_]+", name[:80])]
    return sum(axes) == 2 or bool(_POSITION.search(name))


def after_conversion(name: str, axis: str, source: System, target: System) -> str:
    """`name` if it is still true of the converted column, else the target's name for `axis`."""
    meaning = parse_name(name)
    wanted = target.axes[axis == NORTH]
    if meaning.word in _NEUTRAL:
        fits = meaning.axis == axis
    elif meaning.angular:
        fits = meaning.axis == axis and target.geographic
    else:
        # Y and X are D48's names, e and n are D96's.
        fits = meaning.word in ("", wanted) or source.axes == target.axes
    units_change = source.geographic != target.geographic
    has_unit = meaning.metres or bool(re.search("[°\\[(]|deg", name))
    if fits and meaning.datum in ("", target.datum) and not (units_change and has_unit):
        return name
    if name[:1].isupper():
        wanted = wanted.upper()
    unit = re.search(r" ?[\[(]m[\])]$", name)
    return wanted + (unit[0] if unit and not units_change else "")


def unique_name(name: str, taken: set[str], limit: int = 200) -> str:
    """`name`, numbered if it is among the lower-case names in `taken`. The result joins them."""
    candidate, count = name[:limit], 1
    while candidate.lower() in taken:
        count += 1
        candidate = f"{name[: limit - len(str(count)) - 1]}_{count}"
    taken.add(candidate.lower())
    return candidate

"""Read whose height a column's name speaks of, in English, Slovene or German."""

from __future__ import annotations

import re
import unicodedata
from enum import Enum, auto

# Words for a height that any object has, and for a height above the sea or the ellipsoid.
_SIZE = re.compile(r"h|ht|hgt|heights?|vis|visin\w*|hoe?he|h(min|max)")
_LEVEL = re.compile(
    r"z|nmv|nv|alt|altitude|ele|elev\w*|kota|kote|rl|nadm\w*|nad[mv]\w+|svs|hae|a?msl"
    r"|ell|ell?ip\w*|orth?o|orth?ometr\w*|z(min|max)|[hz](koord|coord|ort|orth?o|el|ell|svs)"
)
# What may stand beside those words in the name of a point's own height.
_OF_THE_POINT = re.compile(
    r"el|orth?|normal\w*|abs\w*|trst|trieste|koper|point|pt|tock\w*|punkt|ground|teren\w*"
    r"|gelae?nde|meeres|see|grid|local|global|gnss|gps|wgs|etrs|gk|tm|[kc]oord\w*|above|mean|sea"
    r"|level|nad|morjem|u|ue?ber|nh?n|meer|adria"
)
_UNIT = re.compile(r"m|met(er|re|ri)\w*|in|v")
# The equipment, the base station, the geoid, and errors and differences.
_OF_ANOTHER = re.compile(
    r"ant|anten\w*|target|tgt|tarc\w*|ziel|refl\w*|pri[sz]m\w*|signal\w*|rod|pole|stab|inst|instr\w*"
    r"|base|baz[ae]|geoid\w*|rms\w*|sigma|s|sd|std\w*|qlty|qual\w*|cq|prec\w*|acc\w*|err\w*"
    r"|natan\w*|genau\w*|d|delta|diff?\w*|razl\w*|rel|relativ\w*|offset|units?|angle|mask"
)
_SIGNS = str.maketrans({"σ": " sigma ", "±": " sigma ", "Δ": " delta ", "∆": " delta "})


class HeightName(Enum):
    """What a name says of a column's numbers."""

    NONE = auto()
    OF_POINT = auto()  # H, Elevation, Ell.Ht, nadmorska višina
    LIKELY = auto()  # Height and višina may be an object's; kota_dna may be the only height
    UNCLEAR = auto()  # Tree height, H_dna
    OF_ANOTHER = auto()  # Antenna height, Elevation RMS


def read_height_name(name: str) -> HeightName:
    """Judge `name` by all of its words: one that is not known may be the name of an object."""
    spaced = re.sub("(?<=[a-z])(?=[A-Z])", " ", name.translate(_SIGNS))
    plain = unicodedata.normalize("NFKD", spaced).encode("ascii", "ignore").decode().lower()
    # Compounds such as Zielhöhe and ELLHEIGHT are two words.
    plain = re.sub("d48|d96|(?=(?:hoe?he|height|hgt)(?![a-z]))", " ", plain)
    plain = re.sub(r"\bn\. ?(m\. ?)?v\b", "nmv", plain)
    words = [word for word in re.findall("[a-z]+", plain) if not _UNIT.fullmatch(word)]
    others = [word for word in words if not (_SIZE.fullmatch(word) or _LEVEL.fullmatch(word))]
    if others == words:
        return HeightName.NONE
    if any(map(_OF_ANOTHER.fullmatch, others)):
        return HeightName.OF_ANOTHER
    is_level = any(map(_LEVEL.fullmatch, words))
    if not all(map(_OF_THE_POINT.fullmatch, others)):
        return HeightName.LIKELY if is_level else HeightName.UNCLEAR
    return HeightName.OF_POINT if is_level or others or words == ["h"] else HeightName.LIKELY

"""Known positions in every combination of form, separator, header and decoy column.

A list is read rightly or refused; and where its header names the coordinates, it is read.
"""

import csv
import io
import itertools
import random
import re

import oracles
import pytest
from gktm.core import ListError
from listed import convert


def parts(value, count, decimals):
    """Degrees, minutes and maybe seconds as text, and the angle that this text stands for."""
    unit = 10**decimals
    total = round(value * 60 ** (count - 1) * unit)
    whole, fraction = divmod(total, unit)
    texts = [f"{whole // 60 ** (count - 1)}", *([f"{whole // 60 % 60:02}"] * (count - 2))]
    texts.append(f"{whole % 60:02}" + f".{fraction:0{decimals}}" * bool(decimals))
    return texts, total / unit / 60 ** (count - 1)


def sexagesimal(count, decimals, *cells):
    def write(value, letter):
        texts, exact = parts(value, count, decimals)
        glued = "".join(texts[1:]).replace(".", "")
        return [cell.format(*texts, L=letter, glued=glued) for cell in cells], exact

    return write


def decimal(decimals, *cells):
    return lambda value, letter: (
        [cell.format(f"{value:.{decimals}f}", L=letter) for cell in cells],
        round(value, decimals),
    )


def grouped(value, _):
    return [f"{value:,.3f}".replace(",", " ")], round(value, 3)


# name: source, one coordinate's cells, what its names end in, the cell that holds both.
FORMS = {
    "metres": ("d48gk", decimal(3, "{}"), [""], ""),
    "whole metres": ("d48gk", decimal(0, "{}"), [" [m]"], ""),
    "thousands": ("d48gk", grouped, [""], ""),
    "wkt": ("d48gk", decimal(3, "{}"), [""], "POINT ({} {})"),
    "metres in one cell": ("d48gk", decimal(2, "{}"), [""], "{}, {}"),
    "degrees": ("wgs84", decimal(6, "{}"), [""], ""),
    "degrees, letter": ("wgs84", decimal(5, "{}° {L}"), [""], ""),
    "degrees, letter apart": ("wgs84", decimal(5, "{}", "{L}"), ["", None], ""),
    "degrees in one cell": ("wgs84", decimal(5, "{}"), [""], "{}, {}"),
    "degrees in brackets": ("wgs84", decimal(5, "{}"), [""], "({}, {})"),
    "dm": ("wgs84", sexagesimal(2, 3, "{}°{}'"), [""], ""),
    "dm of a receiver": ("wgs84", sexagesimal(2, 3, "{L} {:0>3}° {}"), [""], ""),
    "dm bare": ("wgs84", sexagesimal(2, 4, "{} {}"), [""], ""),
    "dm in one cell": ("wgs84", sexagesimal(2, 3, "{L}{} {}"), [""], "{} {}"),
    "dm in columns": ("wgs84", sexagesimal(2, 3, "{0}", "{1}"), ["_deg", "_min"], ""),
    "dm, letter first": ("wgs84", sexagesimal(2, 3, "{L}", "{0}°", "{1}'"), [None, "", "_min"], ""),
    "dms": ("wgs84", sexagesimal(3, 2, "{}°{}'{}\"{L}"), [""], ""),
    "dms spaced": ("wgs84", sexagesimal(3, 1, "{}° {}′ {}″"), [""], ""),
    "dms bare": ("wgs84", sexagesimal(3, 0, "{} {} {}"), [""], ""),
    "dms colons": ("wgs84", sexagesimal(3, 2, "{}:{}:{}"), [""], ""),
    "dms in one cell": ("wgs84", sexagesimal(3, 1, "{}°{}'{}\"{L}"), [""], "{} {}"),
    "dms in columns": (
        "wgs84",
        sexagesimal(3, 2, "{0}", "{1}", "{2}"),
        ["_st", "_min", "_sek"],
        "",
    ),
    "dms with signs": ("wgs84", sexagesimal(3, 1, "{0}°", "{1}'", '{2}"'), ["", "_m", "_s"], ""),
    "ddmm.mmm": ("wgs84", sexagesimal(2, 4, "{}{}"), [""], ""),
    "ddmm.mmm, letter": ("wgs84", sexagesimal(2, 4, "{}{}", "{L}"), ["", None], ""),
    "ddmmss.s": ("wgs84", sexagesimal(3, 1, "{}{}{}{L}"), [""], ""),
    "dd.mmss": ("wgs84", sexagesimal(3, 2, "{0}.{glued}"), [" [DD.MMSS]"], ""),
}
SEED = 1
SEPARATORS = (",", ";", "\t", "|", " ")
HEADERS = ("none", "named", "unknown", "titled", "hash")
DECOYS = ("none", "before", "after", "around")
AXES = {"d48gk": [("Y", "X"), ("GKY", "GKX"), ("vzhod", "sever")]}
AXES["wgs84"] = [("lon", "lat"), ("la", "fi"), ("Longitude", "Latitude")]


def make_list(form, separator, header, decoys, chance):
    """The text, each row's true position or None, and the rows' other cells."""
    source, write, endings, joined = FORMS[form]
    geographic, count = source == "wgs84", chance.choice([1, 2, 7])
    order = 1 if form == "wkt" else chance.choice([1, -1])
    comma = separator != "," and not joined and chance.random() < 0.4
    abroad = geographic and decoys != "none" and chance.random() < 0.25
    style = chance.choice(["T{}", "{}", "4{}", "1000{:02}", "Stara vas"])

    def around(middle, first, second):
        before = {"before": [first, second], "around": [first]}.get(decoys, [])
        return before, middle, {"after": [first, second], "around": [second]}.get(decoys, [])

    lines, places, others = [], [], []
    for number in range(count):
        lon = chance.uniform(13.5, 16.5)
        lat = chance.uniform(47.3, 48.5) if abroad else chance.uniform(45.5, 46.8)
        cells, place = zip(*map(write, oracles.project(source, lon, lat), "EN"))
        first, second = cells[::order]
        middle = [joined.format(first[0], second[0])] if joined else first + second
        if number == 3 and not joined:
            middle, place = ["0"] * len(middle), None
        lures = (
            [f"{chance.uniform(13.2, 16.7):.1f}", f"{chance.uniform(45.4, 46.9):.1f}"]
            if geographic
            else [str(chance.randrange(400_000, 600_000)), f"{chance.uniform(1, 900):.1f}"]
        )
        before, middle, after = around(middle, *lures)
        rest = [style.format(number + 13), *before], after
        if comma:
            middle = [cell.replace(".", ",") for cell in middle]
        lines.append([*rest[0], *middle, *after])
        places.append(place)
        others.append(rest)

    axes = chance.choice(AXES[source])[::order]
    called = [f"{a}{end}" if end is not None else "smer" for a in axes for end in endings]
    if header == "unknown":
        called = [f"stolpec_{letter}" for letter in "abcdefgh"[: len(called)]]
    if joined:
        called = ["stolpec" if header == "unknown" else "koordinate"]
    lures = ("temp", "vlaga") if geographic else ("cena", "globina")
    top = [["#" if header == "hash" else "ime", *itertools.chain(*around(called, *lures))]]
    top = {"none": [], "titled": [["Meritve ob Savi 2021"], [], *top]}.get(header, top)
    if separator == " ":
        text = "".join(" ".join(line) + "\n" for line in top + lines)
    else:
        stream = io.StringIO()
        csv.writer(stream, delimiter=separator, lineterminator="\n").writerows(top + lines)
        text = stream.getvalue()
    return text, places, others, abroad


def check(text, result, source, separator, places, others):
    gap = re.escape(separator)
    for line, place, (before, after) in zip(result.splitlines()[-len(places) :], places, others):
        pattern = f"{gap.join(map(re.escape, before))}{gap}(.*)"
        own = re.fullmatch(gap.join([pattern, *map(re.escape, after)]), line)
        assert own, text + result
        numbers = re.findall(r"[0-9]{2,3} ?[0-9]{3}[.,][0-9]{4}", own[1])
        found = sorted(float(n.replace(",", ".").replace(" ", "")) for n in numbers)
        if place is None:
            assert own[1].count("FAILED:") == 2, text + result
        else:
            expected = sorted(oracles.convert(source, "d96tm", *place))
            assert found == pytest.approx(expected, abs=2e-4), text + result


@pytest.mark.parametrize("form", FORMS)
def test_a_list_is_read_rightly_or_refused(form):
    chance, source = random.Random(f"{form} {SEED}"), FORMS[form][0]
    plain = refused = 0
    for separator, header, decoys in itertools.product(SEPARATORS, HEADERS, DECOYS):
        if form == "dd.mmss" and header in ("none", "unknown"):
            continue  # nothing tells a few of these from decimals
        text, places, others, abroad = make_list(form, separator, header, decoys, chance)
        plain += not abroad
        try:
            result, tally, _ = convert(text, source, "d96tm", decimals=4)
        except ListError:
            refused += not abroad
            named = header not in ("none", "unknown") and separator != " "
            if named and not (abroad and FORMS[form][3]):
                raise
        else:
            assert (tally.read, tally.failed) == (len(places), places.count(None)), text + result
            check(text, result, source, separator, places, others)
    assert refused < 0.15 * plain

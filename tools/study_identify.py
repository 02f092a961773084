"""How often gktm:identifygrid is right, undecided and wrong, on seeded scenes.

A scene is invented in D96/TM. The layer and the reference are separate surveys of it, each with
its own features and errors, or show different things. PROJ puts half of the layers into D48/GK.
"""

from __future__ import annotations

import argparse
from collections import Counter
from collections.abc import Callable
from typing import Any, NamedTuple

import checkout
import numpy as np
import pyproj
from gktm.core import Transformer
from gktm.core.identify.shapes import Segments
from gktm.core.identify.verdict import UNDECIDED, Verdict, identify
from gktm.core.reporting.reporter import Reporter

_MODEL = checkout.ROOT / "core" / "data" / "gurs-3.0.json"
_TO_D96 = pyproj.Transformer.from_pipeline(f'+proj=tinshift +file="{_MODEL}"')
_SQUARE = np.array([-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j, -1 - 1j]) / 2


class Scene:
    """Invents features around a random place in Slovenia.

    Points are complex, from the scene's centre. A layer has one row of vertices per feature.
    """

    def __init__(self, seed: int) -> None:
        self.random = np.random.default_rng(seed)
        self.truth = ("d48gk", "d96tm")[seed % 2]
        self.centre = complex(self.random.uniform(43e4, 56e4), self.random.uniform(6e4, 14e4))
        shift = self.centre - in_d48(np.array([self.centre]))[0]
        # Where the wrong reading puts the layer.
        self.error = -shift if self.truth == "d48gk" else shift

    def some(self, low: float, high: float) -> float:
        """A random number between the two, with every order of magnitude as likely."""
        return float(np.exp(self.random.uniform(np.log(low), np.log(high))))

    def scatter(self, count: float, size: float) -> Any:
        return self.random.uniform(-size / 2, size / 2, (int(count), 2)).view(complex)

    def noisy(self, layer: Any, sigma: float) -> Any:
        noise = self.random.normal(0, sigma, (*layer.shape, 2)).view(complex)[..., 0]
        if _is_ring(layer):
            noise[:, -1] = noise[:, 0]
        return layer + noise

    def subset(self, layer: Any, count: float) -> Any:
        return self.random.permutation(layer)[: int(count)]

    def turn(self, count: int = 1) -> Any:
        """Random rotations, as factors."""
        return np.exp(2j * np.pi * self.random.random((count, 1)))

    def villages(self, count: float = 12) -> Any:
        centres = np.repeat(self.scatter(count, 6000), 40, axis=0)
        return self.noisy(centres, self.some(60, 250))

    def houses(self, centres: Any, size: float = 14) -> Any:
        sizes = self.random.uniform(0.6 * size, 1.4 * size, centres.shape)
        return centres + _SQUARE * sizes * self.turn(len(centres))

    def roads(self, count: float) -> Any:
        bends = np.exp(1j * self.random.normal(0, 0.3, (int(count), 20)).cumsum(axis=1))
        return self.scatter(count, 5000) + (80 * bends * self.turn(int(count))).cumsum(axis=1)

    def along(self, lines: Any, count: float) -> Any:
        """Random points on these lines."""
        row = self.random.integers(len(lines), size=int(count))
        at = self.random.integers(lines.shape[1] - 1, size=int(count))
        share = self.random.random(int(count))
        return (lines[row, at] * share + lines[row, at + 1] * (1 - share))[:, None]

    def lattice(self, count: float, step: float) -> Any:
        line = (np.arange(int(count)) - int(count) // 2) * step
        return line[:, None] + 1j * line

    def parcels(self, count: int, step: float, crooked: float = 0.2) -> Any:
        at = self.noisy(self.lattice(count + 1, step), crooked * step)
        corners = [at[:-1, :-1], at[1:, :-1], at[1:, 1:], at[:-1, 1:], at[:-1, :-1]]
        return np.stack(corners, axis=-1).reshape(-1, 5)


# The layer to identify, and the reference.
Layers = tuple[Any, Any]


def two_surveys(s: Scene) -> Layers:
    marks = s.scatter(s.some(100, 1500), 5000)
    layer, reference = (s.subset(marks, 0.85 * len(marks)) for _ in range(2))
    return s.noisy(layer, s.some(0.02, 8)), s.noisy(reference, s.some(0.02, 2))


def addresses_in_houses(s: Scene) -> Layers:
    centres = s.villages()
    return s.noisy(s.subset(centres, s.some(30, 300)), 2), s.houses(s.subset(centres, 430))


def houses_at_addresses(s: Scene) -> Layers:
    return addresses_in_houses(s)[::-1]


def tracks_on_roads(s: Scene) -> Layers:
    roads = s.roads(s.some(8, 60))
    return s.noisy(s.along(roads, s.some(40, 400)), s.some(1, 10)), s.noisy(roads, 1)


def roads_redrawn(s: Scene) -> Layers:
    roads = s.roads(s.some(8, 60))
    redrawn = s.subset(0.6 * roads[:, 1:] + 0.4 * roads[:, :-1], 0.7 * len(roads))
    return s.noisy(redrawn, s.some(0.5, 6)), s.noisy(roads, 1)


def parcels_resurveyed(s: Scene) -> Layers:
    parcels = s.parcels(36, s.some(40, 120))
    return s.noisy(s.subset(parcels, s.some(20, 400)), s.some(0.05, 1.5)), s.noisy(parcels, 0.05)


def marks_on_parcels(s: Scene) -> Layers:
    parcels = s.parcels(30, s.some(40, 120))
    return s.noisy(parcels, 0.3), s.noisy(s.subset(parcels[:, :1], s.some(15, 80)), 0.05)


def plots_in_stands(s: Scene) -> Layers:
    centres, size = s.scatter(s.some(30, 100), 8000), s.some(60, 200)
    return s.noisy(centres, size / 5), s.houses(centres, size)


def partial_overlap(s: Scene) -> Layers:
    marks, edge = s.scatter(2000, 8000), s.random.uniform(-1000, 1000)
    layer = marks[marks[:, 0].real < edge + s.some(500, 3000)]
    return s.noisy(layer, s.some(0.1, 5)), s.noisy(marks[marks[:, 0].real > edge], 0.5)


def dense_reference(s: Scene) -> Layers:
    marks = s.scatter(20_000, s.some(1500, 3000))
    return s.noisy(s.subset(marks, 200), s.some(0.1, 5)), s.noisy(marks, 0.1)


def tiny_sample(s: Scene) -> Layers:
    marks = s.scatter(s.some(10, 500), 4000)
    return s.noisy(s.subset(marks, s.some(1, 9)), s.some(0.1, 30)), s.noisy(marks, 0.5)


def unrelated(s: Scene) -> Layers:
    def anything() -> Any:
        return s.subset(
            (
                lambda: s.scatter(s.some(5, 2000), s.some(300, 8000)),
                lambda: s.villages(s.some(1, 12)),
                lambda: s.houses(s.villages(s.some(1, 12))),
                lambda: s.roads(s.some(1, 40)),
                lambda: s.parcels(int(s.some(2, 25)), s.some(30, 400)),
            )[s.random.integers(5)](),
            s.some(3, 3000),
        ) + s.scatter(1, 1500)

    return anything(), anything()


def tiny_and_unrelated(s: Scene) -> Layers:
    layer = s.scatter(s.some(1, 9), s.some(5, 3000))
    lure = s.noisy(layer[: int(s.some(1, 4))] + s.error, 1)
    return layer, np.vstack([s.scatter(s.some(1, 300), 4000), lure])


def cluster_on_cluster(s: Scene) -> Layers:
    size = s.some(10, 500)
    other = s.scatter(s.some(1, 2000), size) + s.error
    lures = (other, s.houses(other[:100]), s.error + size * _SQUARE[None])
    return s.scatter(s.some(5, 300), size), lures[s.random.integers(3)]


def regular_grids(s: Scene) -> Layers:
    step, turn, count = s.some(10, 500), s.turn(), s.some(3, 20)
    layer = s.lattice(count, step).reshape(-1, 1) * turn
    reference = s.lattice(count + s.some(2, 30), step).reshape(-1, 1) * turn + s.error
    return s.noisy(layer, s.some(0.001, 2)), reference


def centres_of_cells(s: Scene) -> Layers:
    step = s.some(20, 300)
    cells = s.parcels(30, step, s.some(0.001, 0.1))
    return s.subset(cells[:, :4].mean(axis=1)[:, None], s.some(10, 900)), cells


def parallel_lines(s: Scene) -> Layers:
    step, turn, count = s.some(20, 900), s.turn(), s.some(1, 20)
    lines = (np.arange(int(count))[:, None] * step + 1j * np.linspace(-2000, 2000, 21)) * turn
    layer = lines if s.random.random() < 0.5 else s.along(lines, 200)
    longer = lines + 1j * turn * np.linspace(-1000, 1000, 21)
    return s.noisy(layer, s.some(0.01, 3)), longer + s.error


def all_in_one_polygon(s: Scene) -> Layers:
    size = s.some(300, 5000)
    region = size * s.some(1, 6) * _SQUARE[None] + s.error * s.random.integers(2)
    return s.scatter(s.some(5, 300), size), region


class Kind(NamedTuple):
    """A kind of scene, which is one row of the table."""

    title: str
    make: Callable[[Scene], Layers]
    # Whether the reference shows the same things, so that an answer can be expected.
    related: bool = True


KINDS = [
    Kind("Two surveys of the same marks, errors of 2 cm to 8 m", two_surveys),
    Kind("Addresses against buildings", addresses_in_houses),
    Kind("Buildings against addresses", houses_at_addresses),
    Kind("GPS points against roads, errors of 1 to 10 m", tracks_on_roads),
    Kind("Roads drawn anew, with other vertices", roads_redrawn),
    Kind("Parcels against a full cadastre", parcels_resurveyed),
    Kind("Parcels against 15 to 80 boundary marks", marks_on_parcels),
    Kind("Points within scattered polygons of 60 to 200 m", plots_in_stands),
    Kind("An overlap of 10 to 50 %", partial_overlap),
    Kind("A reference with a point every 10 to 20 m", dense_reference),
    Kind("1 to 8 points, errors of up to 30 m", tiny_sample),
    Kind("Unrelated layers of any type", unrelated, False),
    Kind(
        "1 to 8 unrelated points, up to 3 of which fit the wrong reading", tiny_and_unrelated, False
    ),
    Kind("A cluster that the wrong reading puts on another", cluster_on_cluster, False),
    Kind("A regular grid that the wrong reading puts on another", regular_grids, False),
    Kind("Parallel lines that the wrong reading puts on others", parallel_lines, False),
    Kind("The centres of cells against their outlines", centres_of_cells, False),
    Kind("One polygon around everything, in one reading or both", all_in_one_polygon, False),
]


def case(kind: Kind, seed: int) -> tuple[str, Any, Any]:
    """The layer's true system, its stored numbers, and the reference in D96/TM."""
    scene = Scene(seed)
    layer, reference = (each + scene.centre for each in kind.make(scene))
    return scene.truth, in_d48(layer) if scene.truth == "d48gk" else layer, reference


def verdict(layer: Any, reference: Any) -> Verdict:
    old, new = [_shapes(layer)], [_shapes(reference)]
    return identify(lambda _: old, lambda _: new, Transformer("d48gk", "d96tm"), Reporter())


def study(kind: Kind, seeds: range) -> Counter[str]:
    """Counts of right, undecided and wrong; and of `naive`, wrong by the ratio alone."""
    counts: Counter[str] = Counter()
    for seed in seeds:
        truth, layer, reference = case(kind, seed)
        found = verdict(layer, reference)
        counts[{truth: "right", UNDECIDED: UNDECIDED}.get(found.system, "wrong")] += 1
        distances = [found.d48_distance or 0, found.d96_distance or 0]
        right, wrong = distances if truth == "d48gk" else distances[::-1]
        counts["naive"] += 3 * wrong < right
    return counts


def in_d48(points: Any) -> Any:
    """These points of D96/TM in D48/GK, by PROJ."""
    x, y = _TO_D96.transform(points.real.ravel(), points.imag.ravel(), direction="INVERSE")
    return (x + 1j * y).reshape(points.shape)


def _is_ring(layer: Any) -> bool:
    return layer.shape[1] == 5 and bool((layer[:, 0] == layer[:, -1]).all())


def _shapes(layer: Any) -> Segments:
    start, end = (layer, layer) if layer.shape[1] == 1 else (layer[:, :-1], layer[:, 1:])
    feature = np.repeat(np.arange(len(layer)), start.shape[1])
    return Segments(start.ravel(), end.ravel(), feature, np.full(feature.size, _is_ring(layer)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=100, help="of each kind")
    parser.add_argument("--seed", type=int, default=20_000, help="of the first case")
    options = parser.parse_args()
    print("| case | right | undecided | wrong | wrong by the ratio alone |\n|---|--:|--:|--:|--:|")
    total: Counter[str] = Counter()

    def row(title: str, counts: Counter[str]) -> None:
        cells = [str(counts[name]) for name in ("right", UNDECIDED, "wrong", "naive")]
        print("|", " | ".join([title, *cells]), "|", flush=True)

    for kind in KINDS:
        counts = study(kind, range(options.seed, options.seed + options.cases))
        row(kind.title, counts)
        total += counts
    row("**All**", total)
    raise SystemExit(bool(total["wrong"]))


if __name__ == "__main__":
    main()

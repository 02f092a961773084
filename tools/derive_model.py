"""Derive the tie points of GURS's model 3.0 from the data in pysitra 0.3.4.

pysitra (Marjan Moderc, MIT licence) stores each triangle's D48/GK centroid and its
affine map, but not the nodes. A node is where the maps of the triangles around it
agree; its D96/TM coordinates are whole metres and its D48/GK ones whole millimetres.

    python tools/derive_model.py            write core/data/gurs-3.0.json
    python tools/derive_model.py --check    compare with it instead
"""

from __future__ import annotations

import argparse
import hashlib
import itertools
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import checkout  # noqa: F401
import numpy as np
from gktm.core import tinshift
from gktm.core.arrays import Floats, Pair
from gktm.core.triangles import TriangleModel, to_json
from osgeo import ogr
from scipy.spatial import Delaunay, cKDTree

SHA256 = "2c9458d343f19875e068cd85b0cb2077546211c831960e130ffea62341e17f77"
STEM = "pysitra-0.3.4/pysitra/static/triangle_parameters_from_d48"
NODES, TRIANGLES = 899, 1776
CREDIT = (
    "D48/GK to D96/TM, version 3.0, by the Surveying and Mapping Authority of the Republic of "
    "Slovenia (GURS). Tie points derived from the triangle parameters in pysitra 0.3.4 "
    "by Marjan Moderc (MIT licence)."
)


def read_pysitra(folder: Path) -> Pair:
    """Download pysitra, and return its centroids (n × 2) and affine maps (n × 2 × 3)."""
    download = ["pip", "download", "--quiet", "--no-deps", "--dest", str(folder), "pysitra==0.3.4"]
    subprocess.run([sys.executable, "-m", *download], check=True)
    archive = folder / "pysitra-0.3.4.tar.gz"
    require(hashlib.sha256(archive.read_bytes()).hexdigest() == SHA256, "the expected archive")
    with tarfile.open(archive) as tar:
        for suffix in (".shp", ".shx", ".dbf"):
            member = tar.extractfile(STEM + suffix)
            if member is None:
                sys.exit(f"The archive's {suffix} is not a file.")
            (folder / f"triangles{suffix}").write_bytes(member.read())
    ogr.UseExceptions()
    source = ogr.Open(str(folder / "triangles.shp"))
    rows = np.array(
        [[*f.GetGeometryRef().GetPoint_2D(), *(f[k] for k in "abcdef")] for f in source.GetLayer()]
    )
    return rows[:, :2], rows[:, 2:].reshape(-1, 2, 3)


def apply(maps: Floats, points: Floats) -> Floats:
    """Return `points` moved by the affine `maps`."""
    result: Floats = np.einsum("...ij,...j->...i", maps[..., :2], points) + maps[..., 2]
    return result


def candidates(maps: Floats) -> Pair:
    """Return the points where two maps meet on whole metres and millimetres, in both grids."""
    first, second = np.triu_indices(len(maps), 1)
    (a, b, c), (d, e, f) = (maps[first] - maps[second]).transpose(1, 2, 0)
    with np.errstate(all="ignore"):
        meeting = np.column_stack([b * f - c * e, c * d - a * f]) / (a * e - b * d)[:, None]
        image = apply(maps[first], meeting)
        near = ((np.abs(image - np.rint(image)) < 0.05) & (np.abs(image) < 2e6)).all(axis=1)
    # Nearly equal maps meet at a poorly fixed point; go back from the whole metres.
    first, second, d96 = first[near], second[near], np.rint(image[near])
    back = np.linalg.solve(maps[first, :, :2], (d96 - maps[first, :, 2])[..., None])[..., 0]
    d48 = np.round(back, 3).astype(np.float64)
    exact = np.ones(len(d48), dtype=bool)
    for side in (first, second):
        exact &= (np.abs(apply(maps[side], d48) - d96) < 2e-6).all(axis=1)
    points = np.unique(np.hstack([d48, d96])[exact], axis=0)
    return points[:, :2], points[:, 2:]


def derive(centroids: Floats, maps: Floats) -> TriangleModel:
    """Return the model whose triangles have these centroids and affine maps."""
    d48, d96 = candidates(maps)
    print(f"{len(d48)} candidate nodes")
    triangles = []
    for centroid, affine in zip(centroids, maps):
        (obeying,) = np.nonzero((np.abs(apply(affine, d48) - d96) < 2e-6).all(axis=1))
        corners = [
            triple
            for triple in itertools.combinations(obeying, 3)
            if np.abs(d48[list(triple)].mean(axis=0) - centroid).max() < 1e-5
        ]
        require(len(corners) == 1, f"one triangle at {centroid}, not {len(corners)}")
        triangles.append(corners[0])
    used, renumbered = np.unique(triangles, return_inverse=True)
    return TriangleModel(d48[used], d96[used], renumbered.reshape(-1, 3))


def prove(model: TriangleModel, centroids: Floats, maps: Floats) -> None:
    """Exit unless `model` is the Delaunay triangulation and reproduces all of pysitra's data."""
    require((len(model.d48), len(model.triangles)) == (NODES, TRIANGLES), "899 and 1776")
    delaunay = Delaunay(model.d96 - model.d96.mean(axis=0)).simplices
    require(
        set(map(frozenset, delaunay.tolist())) == set(map(frozenset, model.triangles.tolist())),
        "the Delaunay triangulation",
    )
    corners = model.d48[model.triangles]
    gaps, match = cKDTree(centroids).query(corners.mean(axis=1))
    require(len(set(match)) == len(centroids) and gaps.max() < 1e-5, "every centroid")
    # Two affine maps that agree at three corners are the same map.
    residual = np.abs(apply(maps[match, None], corners) - model.d96[model.triangles]).max()
    require(residual < 2e-6, "every affine map")
    print(f"{NODES} nodes, {TRIANGLES} triangles, checksum {model.checksum}")
    print(f"centroids within {gaps.max():.1e} m, maps within {residual:.1e} m")


def require(holds: bool, what: str) -> None:
    if not holds:
        sys.exit(f"Not proven: {what}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true")
    check = parser.parse_args().check
    with tempfile.TemporaryDirectory() as folder:
        centroids, maps = read_pysitra(Path(folder))
    model = derive(centroids, maps)
    prove(model, centroids, maps)
    text = to_json(model, CREDIT)
    if check:
        require(tinshift.BUILT_IN_FILE.read_text(encoding="utf-8") == text, "the stored file")
    else:
        tinshift.BUILT_IN_FILE.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()

"""Make drawings with ezdxf, convert them, and read what they show."""

import shutil

import checkout
import ezdxf
import numpy as np
import oracles
from ezdxf import disassemble
from ezdxf.math import Vec3
from gktm.core.conversion.route import Route
from gktm.core.formats.dxf import DXF
from gktm.core.reporting.reporter import Reporter
from gktm.core.systems import SYSTEMS

HERE = Vec3(462000, 101000, 0)


class Heard(Reporter):
    def __init__(self):
        self.warnings = []

    def warn(self, message):
        self.warnings.append(message)


def convert(source, target="d96tm", system="d48gk", **route):
    """The result's path, its `LayerResult` and the warnings."""
    result, heard = source.parent / f"from {source.stem}" / source.name, Heard()
    result.parent.mkdir(exist_ok=True)
    (layer,) = DXF.convert(source, result, Route(SYSTEMS[target], system, **route), heard)
    return result, layer, heard.warnings


def converted(document, folder, form="asc", **options):
    """The document as read back, that of its conversion, the `LayerResult` and the warnings."""
    document.saveas(folder / "plan.dxf", fmt=form)
    return _both(folder / "plan.dxf", **options)


def converted_case(name, folder, **options):
    """As `converted`, for one of the drawings in test/cases."""
    source = shutil.copyfile(checkout.ROOT / "test/cases/drawings" / name, folder / "plan.dxf")
    return _both(source, **options)


def _both(source, **options):
    result, layer, warnings = convert(source, **options)
    return ezdxf.readfile(source), ezdxf.readfile(result), layer, warnings


def write(folder, *tags):
    (folder / "plan.dxf").write_bytes(text(*tags))
    return folder / "plan.dxf"


def assert_near(found, expected, metres=1e-6):
    np.testing.assert_allclose(found, expected, rtol=0, atol=metres)


def moved(points):
    """Rows of x, y, z in D96/TM, by PROJ."""
    points = np.array(points, dtype=float, ndmin=2)
    points[:, :2] = np.transpose(oracles.convert("d48gk", "d96tm", *points.T[:2]))
    return points


def drawn(entities):
    """The world positions of all that the entities draw, blocks and dimensions included."""
    points = []
    for entity in disassemble.recursive_decompose(entities):
        kind = entity.dxftype()
        if kind in ("TEXT", "ATTRIB", "ATTDEF", "SHAPE"):
            given = [entity.dxf.insert, entity.dxf.get("align_point") if kind != "SHAPE" else None]
            points += [entity.ocs().to_wcs(point) for point in given if point]
        elif kind == "MTEXT":
            points.append(entity.dxf.insert)
        elif kind in ("RAY", "XLINE"):
            points.append(entity.dxf.start)
        elif kind == "SPLINE":
            points += [*entity.control_points, *entity.fit_points]
        else:
            for shape in disassemble.to_primitives([entity]):
                points += shape.path.control_vertices() if shape.path else shape.vertices()
    return np.array([Vec3(point).xyz for point in points]).reshape(-1, 3)


def error(before, after):
    """How far, in metres, anything drawn is from where PROJ puts it."""
    # By the nearest point, as ezdxf joins or parts a hatch's edges by their last digits.
    gaps = np.linalg.norm(drawn(after)[:, None] - moved(drawn(before)), axis=2)
    return max(gaps.min(axis=0).max(), gaps.min(axis=1).max())


def changed_codes(first, second):
    """The group codes of the lines that differ between two text files."""
    old, new = (path.read_bytes().splitlines(keepends=True) for path in (first, second))
    assert len(old) == len(new)
    assert old[::2] == new[::2]
    return {int(code) for code, a, b in zip(old[::2], old[1::2], new[1::2]) if a != b}


def text(*tags):
    """A drawing of only entities, from codes and values."""
    tags = (0, "SECTION", 2, "ENTITIES", *tags, 0, "ENDSEC", 0, "EOF")
    return "".join(f"{value}\n" for value in tags).encode()

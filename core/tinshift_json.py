"""Read and write PROJ's `tinshift` JSON, the form in which models are shipped and stored."""

from __future__ import annotations

import json

import numpy as np

from .arrays import Floats, Ints
from .errors import ModelError
from .reporting.messages import tr

_VERTEX_COLUMNS = ["source_x", "source_y", "target_x", "target_y"]
_TRIANGLE_COLUMNS = ["idx_vertex1", "idx_vertex2", "idx_vertex3"]


def parse(text: str) -> tuple[Floats, Ints, str]:
    """Return the vertices (n × 4: source, target), triangles and name of a tinshift file."""
    try:
        content = json.loads(text)
    except json.JSONDecodeError as error:
        raise ModelError(
            tr("The JSON is cut short or malformed at line {line}.", line=error.lineno)
        ) from error
    except (RecursionError, ValueError):
        content = None
    try:
        vertices, triangles = (
            np.array([[row[i] for i in map(content[key].index, names)] for row in content[table]])
            for table, key, names in (
                ("vertices", "vertices_columns", _VERTEX_COLUMNS),
                ("triangles", "triangles_columns", _TRIANGLE_COLUMNS),
            )
        )
        numeric = {vertices.dtype.kind, triangles.dtype.kind} <= {"i", "f"}
        if vertices.ndim == 2 and numeric and np.isin(triangles, range(len(vertices))).all():
            name = str(content.get("name", ""))
            return vertices.astype(np.float64), triangles.astype(np.intp), name
    except (AttributeError, LookupError, TypeError, ValueError):
        pass
    raise ModelError(
        tr("The JSON is not a tinshift file with horizontal vertices and their triangles.")
    )


def dumps(vertices: Floats, triangles: Ints, name: str, description: str) -> str:
    """Return tinshift JSON from D48/GK to D96/TM, with one vertex or triangle on each line."""
    head = {
        "file_type": "triangulation_file",
        "format_version": "1.0",
        "name": name,
        "description": description,
        "input_crs": "EPSG:3912",
        "output_crs": "EPSG:3794",
        "transformed_components": ["horizontal"],
        "vertices_columns": _VERTEX_COLUMNS,
        "triangles_columns": _TRIANGLE_COLUMNS,
    }
    entries = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in head.items()]
    for key, table in (("vertices", vertices), ("triangles", triangles)):
        rows = ",\n".join(map(str, table.tolist()))
        entries.append(f'"{key}": [\n{rows}\n]')
    return "{\n" + ",\n".join(entries) + "\n}\n"

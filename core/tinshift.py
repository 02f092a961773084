"""The built-in triangle model, which ships as PROJ's `tinshift` JSON."""

from __future__ import annotations

from functools import cache
from pathlib import Path

from . import tinshift_json
from .errors import ModelError
from .reporting.messages import quoted, tr
from .triangles import TriangleModel

BUILT_IN_FILE = Path(__file__).parent / "data" / "gurs-3.0.json"


@cache
def built_in_model() -> TriangleModel:
    """Return version 3.0 of GURS's model."""
    try:
        vertices, triangles, _ = tinshift_json.parse(BUILT_IN_FILE.read_text(encoding="utf-8"))
        model = TriangleModel(vertices[:, :2], vertices[:, 2:], triangles)
        if model.version == "3.0":
            model.is_built_in = True
            return model
    except (OSError, UnicodeError, ModelError):
        pass
    raise ModelError(
        tr("The built-in model {path} is damaged. Install gktm again.", path=quoted(BUILT_IN_FILE))
    )

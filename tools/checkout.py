"""Make this checkout importable as `gktm`, whatever its folder is called."""

from __future__ import annotations

import importlib.util
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PACKAGES = ("core", "engine", "algorithms", "expressions", "gui")


def source_files() -> list[Path]:
    """Every Python file of the plugin, without its tests and tools."""
    nested = (path for package in PACKAGES for path in (ROOT / package).rglob("*.py"))
    return sorted([*ROOT.glob("*.py"), *nested])


if "gktm" not in sys.modules:
    _spec = importlib.util.spec_from_file_location("gktm", ROOT / "__init__.py")
    assert _spec is not None
    assert _spec.loader is not None
    sys.modules["gktm"] = importlib.util.module_from_spec(_spec)
    _spec.loader.exec_module(sys.modules["gktm"])

"""Make this checkout importable as `gktm`, whatever its folder is called."""

from __future__ import annotations

import importlib.util
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

if "gktm" not in sys.modules:
    _spec = importlib.util.spec_from_file_location("gktm", ROOT / "__init__.py")
    assert _spec is not None
    assert _spec.loader is not None
    sys.modules["gktm"] = importlib.util.module_from_spec(_spec)
    _spec.loader.exec_module(sys.modules["gktm"])

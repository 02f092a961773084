"""Fail if the source breaks a rule of its layout that import-linter cannot express."""

from __future__ import annotations

import ast
import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import checkout

COMPAT = Path("engine/host/compat.py")
MOST_DOTS = 4
REPEATED_FILE_NAMES = ("__init__.py", "systems.py")
_VERSION_CHECK = re.compile(r"\b(versionInt|VersionInfo|QGIS_VERSION(_INT)?|Qgis\.version)\b")


def import_faults(path: Path, tree: ast.Module) -> Iterator[str]:
    """Describe the imports that the file `path`, relative to the checkout, may not have."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            dots, names = 0, [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            dots, names = node.level, [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            continue
        place = f"{path}:{node.lineno}"
        if dots > MOST_DOTS:
            yield f"{place}: an import begins with {dots} dots; the file lies too deep"
        if path.parts[0] == "core" and not dots:
            packages = {name.partition(".")[0] for name in names}
            for package in packages - {"numpy", *sys.stdlib_module_names}:
                yield f"{place}: {package} is neither numpy nor of the standard library"
        sees_run = any(re.search(r"\.Run$|\bcommon\.run\b", name) for name in names)
        if sees_run and not _may_see_run(path):
            yield f"{place}: only an algorithm's own file and algorithms/common may see Run"


def _may_see_run(path: Path) -> bool:
    return path.parts[0] == "algorithms" and path.name not in ("provider.py", "__init__.py")


def version_faults(path: Path, text: str) -> Iterator[str]:
    """Describe the version checks that stand outside the one file for them."""
    for number, line in enumerate(text.splitlines(), start=1):
        if path != COMPAT and _VERSION_CHECK.search(line):
            yield f"{path}:{number}: a version check belongs in {COMPAT}"


def name_faults(trees: dict[Path, ast.Module]) -> Iterator[str]:
    """Describe the names that more than one module or class has."""
    places = defaultdict(list)
    for path, tree in trees.items():
        if path.name not in REPEATED_FILE_NAMES:
            places[f"the module {path.name}"].append(str(path))
        for node in ast.walk(tree):
            if isinstance(node, ast.ClassDef):
                places[f"the class {node.name}"].append(f"{path}:{node.lineno}")
    for name, found in places.items():
        if len(found) > 1:
            yield f"{', '.join(found)}: {name} needs a name of its own"


def faults_in(texts: dict[Path, str]) -> list[str]:
    """Describe every broken rule. `texts` has each file's source, by its relative path."""
    trees = {path: ast.parse(text) for path, text in texts.items()}
    faults = list(name_faults(trees))
    for path, text in texts.items():
        faults += [*import_faults(path, trees[path]), *version_faults(path, text)]
    return faults


def main() -> None:
    files = checkout.source_files()
    texts = {path.relative_to(checkout.ROOT): path.read_text(encoding="utf-8") for path in files}
    if faults := faults_in(texts):
        sys.exit("\n".join(faults))
    print(f"{len(texts)} files keep the rules of the layout.")


if __name__ == "__main__":
    main()

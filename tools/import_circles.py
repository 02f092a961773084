"""Fail if modules of the importable `gktm` import each other in a circle.

Late and type-only imports count. import-linter's own check compares sibling packages, which
the layout allows to meet: `core.tiepoints` uses `core.parsing`, which uses the geodesy.
"""

from __future__ import annotations

import graphlib
import sys

import grimp


def main() -> None:
    graph = grimp.build_graph("gktm", cache_dir=None)
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    try:
        graphlib.TopologicalSorter(imports).prepare()
    except graphlib.CycleError as error:
        sys.exit(f"A circle of imports: {' ← '.join(error.args[1])}")
    print(f"No circle among {len(imports)} modules.")


if __name__ == "__main__":
    main()

#!/bin/sh
# Install from a wheel and from a git URL, each into a clean environment outside the
# checkout, and run the command and the API there. Both take the last commit.
set -eu
checkout=$(cd "$(dirname "$0")/.." && pwd -P)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
unset PYTHONPATH
git clone --quiet "$checkout" "source"

for way in wheel git; do
    /usr/bin/python3 -m venv "$way"
    if [ "$way" = wheel ]; then
        "$way/bin/pip" wheel --quiet --no-deps --wheel-dir wheels ./source
        "$way/bin/pip" install --quiet wheels/gktm-*.whl
    else
        "$way/bin/pip" install --quiet "git+file://$work/source"
    fi
    # GeographicLib's exact projection of 14.5° E, 46.05° N.
    projected=$(echo "P1 14.5 46.05" | "$way/bin/gktm" --quiet --from d96geo --to d96tm)
    [ "$projected" = "P1 461307.139 101254.902" ] || { echo "$way: got $projected" >&2; exit 1; }
    "$way/bin/gktm" --from d48gk --to d96tm source/examples/survey_d48gk.txt -o "$way.txt"
    "$way/bin/python" - <<'PYTHON'
import importlib.resources
import importlib.util
import math
import pathlib

from gktm.core import Transformer

assert importlib.util.find_spec("qgis") is None
assert importlib.resources.files("gktm").joinpath("py.typed").is_file()
installed, source = importlib.resources.files("gktm.core"), pathlib.Path("source/core")
assert all((installed / path.relative_to(source)).is_file() for path in source.rglob("*.py"))
# Version 3.0 lies within 0.33 m of the official 4.0.
moved = Transformer("d48gk", "d96tm").transform(400000, 150000)
assert math.dist(moved, (399628.860, 150488.592)) < 0.33
PYTHON
    echo "Installed and ran from: $way"
done

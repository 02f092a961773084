#!/bin/sh
# ruff on all code; flake8-qgis (with its Qt 6 rules), vermin, mypy and the rules of imports and
# layout on the source.
set -eu
checkout=$(cd "$(dirname "$0")/.." && pwd -P)
bin=$checkout/.venv-lint/bin
cd "$checkout"
"$bin/ruff" check .
"$bin/ruff" format --check .
# QGS105 wants the global iface; ours is passed in. QGS2xx ask to check return values
# of any method with a QGIS name, such as set.add.
"$bin/flake8" --select QGS --extend-ignore QGS105,QGS2 ./*.py engine algorithms expressions gui
# Nothing may need a newer syntax or standard library than Python 3.9's.
"$bin/vermin" --target=3.9- --violations --no-tips ./*.py core engine algorithms expressions gui
"$bin/python" tools/layout_rules.py

# mypy names a package after its folder, and the checkout's name is free.
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/gktm"
cp -r ./*.py py.typed core engine algorithms expressions gui "$work/gktm"
cp tools/*.py pyproject.toml "$work"
cd "$work"
"$bin/mypy" --config-file "$checkout/pyproject.toml" --cache-dir "$checkout/.mypy_cache" gktm ./*.py
PYTHONPATH=$work "$bin/lint-imports" --no-cache --no-logo
PYTHONPATH=$work "$bin/python" import_circles.py

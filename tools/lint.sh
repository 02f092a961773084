#!/bin/sh
# ruff on all code, flake8-qgis (with its Qt 6 rules) on the plugin, mypy and the import rules
# on the source.
set -eu
checkout=$(cd "$(dirname "$0")/.." && pwd -P)
bin=$checkout/.venv-lint/bin
cd "$checkout"
"$bin/ruff" check .
"$bin/ruff" format --check .
# QGS105 wants the global iface; ours is passed in. QGS2xx ask to check return values
# of any method with a QGIS name, such as set.add.
"$bin/flake8" --select QGS --extend-ignore QGS105,QGS2 ./*.py engine algorithms expressions gui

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

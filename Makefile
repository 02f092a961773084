# Every target first installs what it needs, on Debian or Ubuntu.

# QGIS's bindings belong to the system's Python, not to one from pyenv or conda.
SYSTEM_PYTHON ?= /usr/bin/python3
PYTHON = .venv/bin/python
# The Debian release for test-lts and bench-lts, such as forky for testing.
export RELEASE ?= trixie
BENCHES = bench bench_folder bench_drawing bench_raster bench_heights bench_expressions
# QGIS keeps compiled modules, so what is measured must too.
unexport PYTHONDONTWRITEBYTECODE
export QT_QPA_PLATFORM = offscreen

.PHONY: demo test test-lts test-oldest test-install lint baseline zip deploy bench bench-lts \
	accuracy screenshots translations setup clean

demo: setup
	$(PYTHON) tools/demo.py

test: setup
	$(PYTHON) -m pytest $(ARGS)

test-lts: setup
	sh tools/in_debian.sh -m pytest -p no:cacheprovider $(ARGS)

# Debian 11 has Python 3.9 and GDAL 3.2. Once the mirrors drop it, set DEBIAN_MIRROR to
# Debian's archive.
test-oldest: setup
	RELEASE=bullseye PACKAGES=tools/packages-oldest.txt \
		REQUIREMENTS=requirements-oldest.txt PIP_NO_DEPS=1 \
		sh tools/in_debian.sh tools/oldest.py $(ARGS)

test-install: setup
	sh tools/check_install.sh
	$(PYTHON) tools/derive_model.py --check

lint: setup .venv-lint/ready
	sh tools/lint.sh
	$(PYTHON) tools/security_scan.py

# Bring .secrets.baseline up to date. A new finding then needs its reason written in.
baseline: setup .venv-lint/ready
	$(PYTHON) tools/security_scan.py --renew

zip deploy: setup
	$(PYTHON) tools/package.py $@

bench: setup
	set -e; for name in $(BENCHES); do $(PYTHON) tools/$$name.py $(ARGS); echo; done

bench-lts: setup
	set -e; for name in $(BENCHES); do sh tools/in_debian.sh tools/$$name.py $(ARGS); echo; done

accuracy: setup
	sh tools/apt.sh python3-matplotlib
	$(PYTHON) tools/accuracy.py $(ARGS)

screenshots: setup
	$(PYTHON) tools/screenshots.py $(ARGS)

translations: setup
	sh tools/apt.sh qttools5-dev-tools
	$(PYTHON) tools/translations.py

setup:
	@sh tools/apt.sh $$(cat tools/packages.txt)
	@$(MAKE) --no-print-directory --silent .venv/ready

.venv/ready: requirements-test.txt
	$(SYSTEM_PYTHON) -m venv --system-site-packages .venv
	$(PYTHON) -m pip install --quiet -r $<
	touch $@

# Apart, so that the stubs of QGIS cannot shadow the real thing.
.venv-lint/ready: requirements-lint.txt
	sh tools/apt.sh python3-venv
	$(SYSTEM_PYTHON) -m venv .venv-lint
	.venv-lint/bin/python -m pip install --quiet -r $<
	touch $@

clean:
	rm -rf build dist .venv .venv-lint .mypy_cache .pytest_cache .ruff_cache

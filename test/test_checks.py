"""The checks of `make lint` and `make test-oldest` can fail, and pass what they should."""

from pathlib import Path

import layout_rules
import library_names
import pytest
import security_scan


@pytest.mark.parametrize(
    ("files", "fault"),
    [
        ({"engine/a/b/c/d.py": "from .....core import x"}, "5 dots"),
        ({"core/a.py": "", "gui/a.py": ""}, "the module a.py"),
        ({"core/a.py": "class A: ...", "gui/b.py": "class A: ..."}, "the class A"),
        ({"core/a.py": "def f():\n    import scipy.spatial"}, "scipy is neither"),
        ({"core/a.py": "from osgeo import gdal"}, "osgeo is neither"),
        ({"algorithms/provider.py": "from .common import run"}, "may see Run"),
        ({"plugin.py": "from .algorithms.common.run import Run"}, "may see Run"),
        ({"gui/a.py": "new = Qgis.versionInt() > 33000"}, "version check"),
        ({"engine/a.py": "gdal.VersionInfo()"}, "version check"),
    ],
)
def test_a_broken_rule_of_the_layout_is_named(files, fault):
    (found,) = layout_rules.faults_in({Path(name): text for name, text in files.items()})
    assert fault in found


@pytest.mark.parametrize(
    ("source", "fault"),
    [
        ("from numpy.typing import Absent", "numpy.typing.Absent"),
        ("import numpy.absent", "numpy.absent"),
        ("import numpy as np\ndef f(): np.linalg.absent(1)", "numpy.linalg.absent"),
        ("import numpy as np\nnp.unique([], absent=True)", "numpy.unique(absent=)"),
        ("import itertools\nitertools.absent", "itertools.absent"),
        ("from pathlib import Path\nAlias = Path[int]", "pathlib.Path[...]"),
        ("Alias = int | None", "`| None` outside an annotation"),
        ("from osgeo import ogr\nogr.ABSENT", "osgeo.ogr.ABSENT"),
        ("layer.GetAbsent()", ".GetAbsent()"),
        ("layer.GetFeatureCount()", None),
        ("if TYPE_CHECKING:\n    from numpy import Absent", None),
        ("import numpy as np\ndef f(a: np.Absent) -> int | None: ...", None),
        ("from qgis.core import Absent\nfrom . import ours\nours.Class()", None),
    ],
)
def test_a_library_name_that_is_missing_at_run_time_is_named(tmp_path, source, fault):
    (tmp_path / "a.py").write_text(source)
    found = [text.partition(": ")[2] for text in library_names.faults_in(tmp_path / "a.py")]
    assert found == ([f"{fault} is not available"] if fault else [])


def baseline(file="a.py", digest="1", line=1, **more):
    entry = {"filename": file, "hashed_secret": digest, "line_number": line, "type": "Hex", **more}
    return {"results": {file: [entry]}}


@pytest.mark.parametrize(
    ("current", "faults", "faults_once_renewed"),
    [({"line": 9}, 0, 0), ({"file": "b.py"}, 2, 0), ({"digest": "2"}, 2, 1)],
)
def test_only_a_recorded_reason_excuses_a_finding(current, faults, faults_once_renewed):
    recorded = baseline(reason="A checksum.")
    renewed = security_scan.renewed(recorded, baseline(**current))
    for record, count in ((recorded, faults), (renewed, faults_once_renewed)):
        assert len(list(security_scan.baseline_faults(record, baseline(**current)))) == count

"""The cap on listed findings, and warnings that a later step makes untrue."""

import pytest
from gktm.core.reporting.entries import Entry, Notebook
from gktm.core.reporting.findings import Finding
from gktm.core.reporting.reporter import FieldWarning, Reporter
from gktm.core.zone import Status


@pytest.mark.parametrize("batch", [1, 4, 30])
def test_only_the_first_findings_are_listed(batch):
    notebook = Notebook(Reporter())
    findings = [Finding(n, Status.FAILED, f"Feature {n}") for n in range(30)]
    for first in range(0, 30, batch):
        notebook.findings(findings[first : first + batch])
    listed = [f"Feature {n}" for n in range(10)]
    assert notebook.warnings == [*listed, "Further warnings are counted, but not listed."]


@pytest.mark.parametrize(
    ("converted", "left"),
    [
        ([], ["Old: “x”, “y”, “lx”, “ly”"]),
        (["lx", "ly"], ["Old: “x”, “y”"]),
        (["x", "y", "lx", "ly"], []),
    ],
)
def test_a_warning_names_only_the_fields_that_are_still_old(converted, left):
    other = "The fields “lx”, “ly” are too short."
    entry = Entry("a", warnings=[other, FieldWarning("Old: {names}", ("x", "y", "lx", "ly"))])
    assert list(map(str, entry.with_fields_converted(converted).warnings)) == [other, *left]

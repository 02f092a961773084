"""Runs for the tests of what an output may replace."""

import gc

import oracles
import pytest
from geometries import BEYOND_ZONE, HERE
from helpers import Log, make_layer, run, vertices
from qgis.core import (
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsProperty,
    QgsRemappingSinkDefinition,
    QgsVectorLayer,
)
from qgis.PyQt import sip

# More than one batch, so that some features are written before the run fails.
MANY = 2500


def convert(output, count=2, log=None, **changes):
    parameters = {"INPUT": make_layer([HERE] * count, kind="Point"), "TARGET": "d96tm"}
    return run("reproject", log, **{**parameters, "OUTPUT": output, **changes})


def assert_converted(layer, count=2):
    expected = oracles.convert("d48gk", "d96tm", [462000] * count, [101000] * count)
    found = vertices(layer)
    assert found.shape == (2, count)
    assert oracles.gap("d96tm", found, expected) < 1e-3


def refused(output, message, early=True, **changes):
    """Assert that a run fails with `message`; if `early`, before any feature was converted."""
    log = Log()
    with pytest.raises(QgsProcessingException, match=message) as caught:
        convert(output, log=log, **changes)
    assert "Traceback" not in str(caught.value)
    assert (log.progress() == 0) == early
    return str(caught.value)


def fail_halfway(output, how):
    """Start a run that ends after its first batch, by "cancel" or else by a flagged feature."""
    log, layer = Log(), make_layer([HERE] * MANY + [BEYOND_ZONE])
    if how == "cancel":
        log.progressChanged.connect(lambda percent: percent > 0 and log.cancel())
    with pytest.raises(QgsProcessingException, match="Cancelled" if how == "cancel" else "Feature"):
        convert(output, log=log, INPUT=layer, OUTSIDE_ZONE="fail")


def at_the_end(action):
    """A log that does something when all is converted, but nothing yet published."""
    log = Log()
    log.progressChanged.connect(lambda percent: percent == 100 and action())
    return log


def appended(destination, **expressions):
    """The destination as the toolbox's “Append to Layer…” gives it."""
    remapping = QgsRemappingSinkDefinition()
    for name, expression in expressions.items():
        remapping.addMappedField(name, QgsProperty.fromExpression(expression))
    definition = QgsProcessingOutputLayerDefinition(str(destination))
    definition.setRemappingDefinition(remapping)
    return definition


@pytest.fixture(scope="module")
def no_layers_left():
    """QGIS never frees a failed run's exception, nor so the layers in its callers' variables,
    and crashes at exit if one is alive."""
    before = {id(each) for each in gc.get_objects() if type(each) is QgsVectorLayer}
    yield
    for each in gc.get_objects():
        is_new = type(each) is QgsVectorLayer and id(each) not in before
        if is_new and not sip.isdeleted(each) and sip.ispyowned(each):
            sip.delete(each)

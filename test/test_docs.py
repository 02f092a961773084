import doctest
import re

import checkout
from qgis.core import QgsApplication

DOCS = checkout.ROOT / "docs"


def test_the_python_examples_run():
    result = doctest.testfile(str(DOCS / "python.md"), module_relative=False, encoding="utf-8")
    assert (result.failed, result.attempted > 0) == (0, True)


def test_links_lead_somewhere():
    for page in [checkout.ROOT / "README.md", *DOCS.glob("*.md")]:
        for link, anchor in re.findall(
            r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")
        ):
            target = page.parent / link if link else page
            assert target.exists(), (page.name, link)
            if anchor:
                titles = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
                assert anchor in [
                    re.sub(r"[^\w ]", "", t.lower()).replace(" ", "-") for t in titles
                ]


def test_every_parameter_and_output_is_in_the_reference(plugin):
    text = (DOCS / "algorithms.md").read_text(encoding="utf-8")
    for algorithm in QgsApplication.processingRegistry().providerById("gktm").algorithms():
        for each in (*algorithm.parameterDefinitions(), *algorithm.outputDefinitions()):
            assert f"`{each.name()}`" in text, algorithm.name()

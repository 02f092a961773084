"""The manual: its examples, its links and its list of parameters."""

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


def reference():
    """The sections of algorithms.md, as {chapter's title: {section's anchor: text}}."""
    text = (DOCS / "algorithms.md").read_text(encoding="utf-8")

    def split(text, level):
        _, *pieces = re.split(rf"^{level} (.*)\n", text, flags=re.MULTILINE)
        return zip(pieces[::2], pieces[1::2])

    return {
        chapter: {title.lower().replace(" ", "-"): body for title, body in split(content, "###")}
        for chapter, content in split(text, "##")
    }


def test_every_parameter_and_output_is_in_its_algorithms_section(plugin):
    """Or in a shared section that it links to. The chapters are the toolbox's groups."""
    chapters, missing = reference(), []
    shared = chapters["Shared parameters and outputs"]
    for algorithm in QgsApplication.processingRegistry().providerById("gktm").algorithms():
        text = chapters[algorithm.group()][algorithm.name()]
        text += "".join(body for anchor, body in shared.items() if f"](#{anchor})" in text)
        for each in (*algorithm.parameterDefinitions(), *algorithm.outputDefinitions()):
            if f"`{each.name()}`" not in text:
                missing.append((algorithm.name(), each.name()))
    assert missing == []


def test_the_architecture_names_paths_that_exist_and_every_package():
    text = (DOCS / "architecture.md").read_text(encoding="utf-8")
    tops = "|".join((*checkout.PACKAGES, "test", "tools"))
    named = {checkout.ROOT / path for path in re.findall(rf"`((?:{tops})/[\w/.]*)`", text)}
    assert [path for path in named if not path.exists()] == []
    packages = {path.parent for path in checkout.ROOT.glob("[a-z]*/*/__init__.py")}
    assert packages - named == set()

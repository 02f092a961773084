"""Help that works offline, the toolbox's groups, and the words that find an algorithm."""

import re
from html.parser import HTMLParser
from pathlib import Path

import checkout
import pytest
from gktm.algorithms.common import manual, markdown
from qgis.core import QgsApplication
from qgis.gui import QgsProcessingToolboxProxyModel
from qgis.PyQt.QtCore import QModelIndex, QUrl


class Page(HTMLParser):
    def __init__(self, url):
        super().__init__()
        assert url.isLocalFile()
        self.text, self.links, self.ids = "", [], set()
        self.feed(Path(url.toLocalFile()).read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.links += [value for name, value in attributes if name in ("href", "src")]
        self.ids |= {value for name, value in attributes if name == "id"}

    def handle_data(self, data):
        self.text += f"{data} "


def algorithms():
    return QgsApplication.processingRegistry().providerById("gktm").algorithms()


def toolbox_groups(model):
    """The names of the algorithms that a toolbox shows under gktm, by their group's title."""

    def children(parent):
        return [model.index(row, 0, parent) for row in range(model.rowCount(parent))]

    names = {algorithm.displayName(): algorithm.name() for algorithm in algorithms()}
    (ours,) = [provider for provider in children(QModelIndex()) if "gktm" in provider.data()]
    return {
        group.data(): {names[entry.data()] for entry in children(group)} for group in children(ours)
    }


def test_every_algorithm_has_a_page_of_its_own(plugin):
    for algorithm in algorithms():
        assert algorithm.displayName() in Page(QUrl(algorithm.helpUrl())).text
    (reproject,) = [each for each in algorithms() if each.name() == "reproject"]
    text = Page(QUrl(reproject.helpUrl())).text
    assert ("DENSIFY" in text, "RESAMPLING" in text) == (True, False)


def test_every_word_arrives_and_every_link_leads_somewhere(plugin):
    for source in [checkout.ROOT / "README.md", *(checkout.ROOT / "docs").glob("*.md")]:
        url = QUrl(manual.url(source.stem))
        page = Page(url)
        text = re.sub(r"(!\[[^]]*)?\]\(\S+\)|```\w*", "", source.read_text(encoding="utf-8"))
        words = [set(re.findall(r"[^\W\d_]{3,}", each)) for each in (text, page.text)]
        assert words[0] - words[1] == set(), source.name
        for target in [url.resolved(QUrl(link)) for link in page.links]:
            if target.isLocalFile():
                assert Path(target.toLocalFile()).exists(), (source.name, target)
                assert not target.fragment() or target.fragment() in Page(target).ids


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a <b> `x*y*<`", "<p>a &lt;b&gt; <code>x*y*&lt;</code></p>"),
        ("**a** *b* [`c`](d) [`e`]", '<b>a</b> <i>b</i> <a href="d"><code>c</code></a> [<code>e'),
        ("| a |\n| - |\n| `b\\|c` |", "<th>a</th></tr>\n<tr><td><code>b|c</code></td>"),
        (
            "1. a\n   b\n\n   ```sh\n   c\n   ```\n\n2. d",
            "<li>a\nb\n<pre>c\n</pre></li>\n<li>d</li>",
        ),
        ("a:\n- b\n- c\n\nd", "<p>a:</p>\n<ul><li>b</li>\n<li>c</li>\n</ul>\n<p>d</p>"),
    ],
)
def test_markdown(text, expected):
    assert expected in markdown.to_html(text, str)


@pytest.mark.parametrize("word", ["gauss", "Krüger", "transform", "transformacija", "pretvorba"])
def test_the_toolbox_finds_every_algorithm(plugin, word):
    model = QgsProcessingToolboxProxyModel()
    model.setFilterString(word)
    assert sum(map(len, toolbox_groups(model).values())) == len(algorithms())


def test_the_toolbox_shows_the_algorithms_in_groups(plugin):
    assert toolbox_groups(QgsProcessingToolboxProxyModel()) == {
        "Checks": {"checkzone", "identifygrid", "zoneextent"},
        "Conversion": {
            "reproject",
            "reprojectraster",
            "pointsfromfile",
            "convertfile",
            "convertfolder",
            "convertproject",
        },
        "Coordinates and bearings": {"addcoordinates", "addbearings"},
        "Datum and height models": {
            "downloadmodels",
            "installmodel",
            "installheights",
            "useinproject",
        },
    }


def test_a_copy_of_an_algorithm_stays_in_its_group(plugin):
    copy = QgsApplication.processingRegistry().createAlgorithmById("gktm:checkzone")
    assert (copy.groupId(), copy.group()) == ("checks", "Checks")

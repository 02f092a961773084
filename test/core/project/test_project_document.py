"""Project files that are not what QGIS writes."""

import zipfile

import pytest
from gktm.core.errors import FileError
from gktm.core.project import document


@pytest.fixture
def scratch(tmp_path):
    (tmp_path / "scratch").mkdir()
    return tmp_path / "scratch"


def project(folder, doctype, title):
    path = folder / "a.qgs"
    path.write_text(f"<!DOCTYPE qgis {doctype}><qgis><projectlayers/><title>{title}</title></qgis>")
    return path


def test_entities_that_multiply_are_refused(tmp_path, scratch):
    path = project(tmp_path, '[<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;&a;">]', "&b;&b;")
    with pytest.raises(FileError, match="not a QGIS project"):
        document.read(path, scratch)


def test_an_entity_from_another_file_is_refused(tmp_path, scratch):
    (other := tmp_path / "other.txt").write_text("elsewhere")
    path = project(tmp_path, f'[<!ENTITY a SYSTEM "{other.as_uri()}">]', "&a;")
    with pytest.raises(FileError, match="not a QGIS project"):
        document.read(path, scratch)


def test_an_external_dtd_is_not_read(tmp_path, scratch):
    (other := tmp_path / "other.dtd").write_text('<!ENTITY a "elsewhere">')
    path = project(tmp_path, f'SYSTEM "{other.as_uri()}"', "&a;&amp;")
    assert document.read(path, scratch).root.findtext("title") == "&"


def test_an_attachment_stays_in_the_scratch_folder(tmp_path, scratch):
    with zipfile.ZipFile(tmp_path / "b.qgz", "w") as archive:
        archive.write(project(tmp_path, "", ""), "b.qgs")
        archive.writestr("../../stray.txt", "")
    attachments = document.read(tmp_path / "b.qgz", scratch).attachments
    assert list(tmp_path.rglob("stray.txt")) == [attachments / "stray.txt"]

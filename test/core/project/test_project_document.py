"""Project files that are not what QGIS writes."""

import zipfile

import pytest
from gktm.core.errors import FileError
from gktm.core.project import document
from gktm.core.project.paths import ProjectPaths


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


def test_attachments_in_subfolders_are_kept(tmp_path, scratch):
    with zipfile.ZipFile(tmp_path / "b.qgz", "w") as archive:
        archive.write(project(tmp_path, "", ""), "b.qgs")
        archive.writestr("art/logo.svg", "logo")
    unpacked = document.read(tmp_path / "b.qgz", scratch)
    paths = ProjectPaths(tmp_path, tmp_path, unpacked.attachments)
    assert paths.resolve("attachment:///art/logo.svg").read_text() == "logo"
    document.write(unpacked, tmp_path / "c.qgz")
    with zipfile.ZipFile(tmp_path / "c.qgz") as archive:
        assert archive.read("art/logo.svg") == b"logo"


def test_an_archive_that_would_fill_the_disk_is_not_unpacked(tmp_path, scratch):
    with zipfile.ZipFile(tmp_path / "b.qgz", "w") as archive:
        archive.write(project(tmp_path, "", ""), "b.qgs")
        archive.writestr("large", "")
        archive.getinfo("large").file_size = 3 << 30
    with pytest.raises(FileError, match="more than 2 GB"):
        document.read(tmp_path / "b.qgz", scratch)
    assert not list(scratch.rglob("*.qgs"))


def test_xml_that_is_nested_without_end_is_refused(tmp_path, scratch):
    with pytest.raises(FileError, match="is damaged"):
        document.read(project(tmp_path, "", "<a>" * 5000 + "</a>" * 5000), scratch)

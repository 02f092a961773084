"""XML from users' files is parsed, but never its entities."""

import pytest
from gktm.core.parsing.safe_xml import parse_xml


@pytest.mark.parametrize("encoding", [None, "utf-8", "utf-16"])
def test_a_doctype_is_read_and_an_entity_is_refused(encoding):
    def parse(text):
        return parse_xml(text.encode(encoding) if encoding else text)

    assert parse("<!DOCTYPE qgis PUBLIC 'qgis.dtd' 'SYSTEM'><qgis>č</qgis>").text == "č"
    with pytest.raises(ValueError, match="entities"):
        parse('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>')


@pytest.mark.parametrize("damaged", [b"", b"<a>", b'<?xml version="1.0" encoding="none"?><a/>'])
def test_any_damage_is_a_value_error(damaged):
    with pytest.raises(ValueError, match=r"element|encoding"):
        parse_xml(damaged)

"""Parse XML that comes from a user's file."""

from __future__ import annotations

from xml.etree import ElementTree


def parse_xml(document: str | bytes) -> ElementTree.Element:
    """Return the root element, or raise ValueError if the document is damaged or declares entities.

    No program whose files gktm reads declares any, and a few can expand to fill the memory.
    """
    data = document.encode(errors="replace") if isinstance(document, str) else document
    if b"<!ENTITY" in data.replace(b"\0", b""):  # without zero bytes, UTF-16 reads as ASCII
        raise ValueError("XML entities are not allowed")
    try:
        return ElementTree.fromstring(document)
    except (ElementTree.ParseError, LookupError) as error:
        raise ValueError(str(error)) from error

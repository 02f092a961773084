"""Tell the encoding of a text file from its bytes."""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterable
from typing import NamedTuple

from ..errors import ListError
from ..reporting.messages import quoted, tr

# UTF-32's little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_CODE_PAGES = ("cp1250", "iso8859-2", "cp852")
_EXPECTED = "čšžČŠŽćĆđĐ°"
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1f]")


class Encoding(NamedTuple):
    """A codec, and the byte-order mark that the file begins with."""

    codec: str
    mark: bytes = b""
    # A code page under which many bytes are not Slovene letters.
    doubtful: bool = False

    @property
    def errors(self) -> str:
        """The handler with which any bytes come back from text unchanged."""
        return "surrogatepass" if self.codec[:6] in ("utf-16", "utf-32") else "surrogateescape"

    def encode(self, text: str) -> bytes:
        return text.encode(self.codec, self.errors)

    def describe(self) -> str:
        return tr("Encoding: {name}.", name=self.codec)


def detect(head: bytes, rest: Iterable[bytes] = (), given: str = "") -> Encoding:
    """The encoding of a file that begins with `head`, unless the user has `given` one.

    A byte-order mark decides. Otherwise it is UTF-8 if that is valid, else the code
    page under which the bytes give the most Slovene letters.
    """
    codec = _codec(given) if given else ""
    for mark, marked in _MARKS:
        if head.startswith(mark):
            return Encoding(marked, mark)
    if codec and codec not in ("utf-16", "utf-32"):
        return Encoding(codec)
    even, odd = head[0:4096:2], head[1:4096:2]
    for zeros, letters, name in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if 2 * zeros.count(0) > len(zeros) and 10 * letters.count(0) < len(letters):
            return Encoding(name)
    if codec:
        return Encoding(codec + "-le")

    evidence = bytearray(head)
    for chunk in rest:
        if not chunk.isascii():
            evidence += chunk
        if len(evidence) > len(head) + 1_000_000:
            break
    if evidence.isascii():
        return Encoding("utf-8")
    high = evidence.translate(None, bytes(range(128)))
    letters_in = {page: sum(high.count(c.encode(page)) for c in _EXPECTED) for page in _CODE_PAGES}
    best = max(letters_in, key=letters_in.__getitem__)
    text = codecs.getincrementaldecoder("utf-8")("replace").decode(bytes(evidence))
    mostly_valid = 2 * text.count("\ufffd") <= len(re.findall("[^\0-\x7f\ufffd]", text))
    # Windows-1250's "čšž" happens to be valid UTF-8, for one Chinese character.
    if mostly_valid and letters_in[best] < len(high):
        return Encoding("utf-8")
    doubtful = letters_in[best] < 0.8 * len(high)
    return Encoding(_CODE_PAGES[0] if doubtful and best == "cp852" else best, doubtful=doubtful)


def decoded(data: bytes) -> str:
    """The text of a whole file in any encoding, without its byte-order mark."""
    found = detect(data)
    return data[len(found.mark) :].decode(found.codec, "replace")


def looks_binary(text: str) -> bool:
    """Whether `text` has control characters that no text file has."""
    return bool(_CONTROL.search(text))


def _codec(name: str) -> str:
    """Python's name for the encoding that the user has named, or a `ListError`."""
    try:
        codec = codecs.lookup(name).name
        if "1;".encode(codec).decode(codec) == "1;" and codec.startswith(
            ("utf-8", "utf-16", "utf-32", "cp", "iso8859", "mac", "ascii", "latin", "koi")
        ):
            return "utf-8" if codec == "utf-8-sig" else codec
    except (LookupError, ValueError):
        pass
    raise ListError(
        tr(
            "{name} is not a known encoding. Try UTF-8, UTF-16, windows-1250 or ISO-8859-2.",
            name=quoted(name),
        )
    )

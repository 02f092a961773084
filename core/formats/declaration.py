"""What a file format declares about itself. Its module lists its declarations as `FORMATS`."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property
from pathlib import Path

from ..conversion.route import LayerResult, Route
from ..crs.declared import DeclaredCrs
from ..reporting.messages import tr, translatable
from ..reporting.reporter import Reporter
from ..storage.sidecars import Listing

# Converts the dataset at the first path to the second, which lies in an empty folder.
Convert = Callable[[Path, Path, Route, Reporter], list[LayerResult]]


class Content(Enum):
    """What the files of a format hold."""

    VECTOR = auto()
    RASTER = auto()
    LIST = auto()
    UNSUPPORTED = auto()  # geodata that gktm cannot convert, and so leaves out
    NO_GEODATA = auto()  # copied as it is


class Sampling(Enum):
    """When a file may be opened with GDAL just to see its CRS and its first positions."""

    ALWAYS = auto()  # GDAL reads only a header, however large the file is
    IF_SMALL = auto()  # GDAL parses the whole file
    NEVER = auto()  # GDAL would write a file beside it


class Candidate:
    """A file whose format is being worked out. Making one reads the file's first bytes."""

    def __init__(self, path: Path, listing: Listing | None = None) -> None:
        self.path, self.ending, self._listing = path, path.suffix.lower(), listing
        self.head = self.read(1 << 16)

    @property
    def text_start(self) -> bytes:
        """The first bytes in lower case, after any byte order mark and blank space."""
        return self.head.lstrip(b"\xef\xbb\xbf \t\r\n")[:16].lower()

    @cached_property
    def listing(self) -> Listing:
        """The files of its folder."""
        return self._listing or Listing.of(self.path.parent)

    def read(self, size: int = 2 << 20) -> bytes:
        """Read the file's start; by default enough to judge a table by its rows."""
        with self.path.open("rb") as stream:
            return stream.read(size)


@dataclass(frozen=True, eq=False)
class Format:
    """All that gktm knows of one file format. Endings are in lower case, with their dot."""

    # What the report calls such a file, marked with `translatable`.
    title: str
    content: Content
    # Why such a file is left out, or why its copy deserves a look.
    remark: str = ""

    # Recognition. A file with one of the `endings` is of this format, unless `confirm` denies it.
    endings: tuple[str, ...] = ()
    confirm: Callable[[Candidate], bool] = lambda file: True
    # Other formats use these endings too, so they count only if `recognise` agrees.
    shared_endings: tuple[str, ...] = ()
    recognise: Callable[[Candidate], bool] = lambda file: True
    # Knows the format by its bytes alone, so that a backup is not copied as "no geodata".
    signature: Callable[[Candidate], bool] = lambda file: False
    # Looks closer at a file that nobody chose by name, and returns what it really is.
    examine: Callable[[Candidate], Format] | None = None

    # Sidecars. These follow the stem or the whole name, and are converted or left out with it.
    sidecars: tuple[str, ...] = ()
    # By the main file's ending, the sidecars that are deleted when the dataset is replaced.
    stale_sidecars: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    # The attribute table, if it is also common alone; then a sidecar that never is.
    table_and_index: tuple[str, str] | None = None

    # Sampling.
    sampling: Sampling = Sampling.IF_SMALL
    # Reads the CRS of a file without GDAL.
    read_crs: Callable[[Path], DeclaredCrs] | None = None
    # Whether a file holds tables that are converted one by one, each by its own CRS.
    has_tables: bool = False

    # Conversion. A vector format without `convert` is read and written anew by QGIS.
    convert: Convert | None = None
    # GDAL may open it only with these drivers, so that a file cannot lead GDAL elsewhere.
    drivers: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        """The title in the user's language."""
        return tr(self.title)

    @property
    def is_converted(self) -> bool:
        """Whether it is geodata that gktm converts, with QGIS if need be."""
        return self.content not in (Content.UNSUPPORTED, Content.NO_GEODATA)

    @cached_property
    def all_sidecars(self) -> tuple[str, ...]:
        """Its own `sidecars`, and QGIS's metadata, which any layer may have."""
        return (*self.sidecars, ".qmd") if self.is_converted else self.sidecars

    @property
    def is_written_by_qgis(self) -> bool:
        """Whether converting it needs QGIS, which keeps only features and attributes."""
        return self.content is Content.VECTOR and self.convert is None


def convert_in(module: str) -> Convert:
    """The function `convert` of a large module, which is imported only when it is first used."""
    return lambda *arguments: __import__(module, fromlist=["convert"]).convert(*arguments)


NO_GEODATA = Format(translatable("No geodata"), Content.NO_GEODATA)

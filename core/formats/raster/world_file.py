"""The world file: six numbers that place the centre of a picture's first pixel."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path

import numpy as np

from ...errors import FileError
from ...parsing import encoding
from ...reporting.messages import quoted, tr
from ...reporting.reporter import Reporter
from ...storage.files import cannot_read
from ...storage.sidecars import sidecar
from ..kinds import world_endings
from .placement import Placement


def world_files(raster: Path) -> list[Path]:
    """In the order in which GDAL tries them."""
    return [file for ending in _endings(raster) if (file := sidecar(raster, ending))]


def world_transform(raster: Path) -> tuple[float, ...] | None:
    """The geotransform of the first world file, if it has one."""
    return next(map(read_world_file, world_files(raster)), None)


def read_world_file(path: Path) -> tuple[float, ...]:
    """As a geotransform."""
    try:
        with path.open("rb") as stream:
            data = stream.read(4096)
        found = encoding.detect(data)
        text = data[len(found.mark) :].decode(found.codec, "replace").strip("\0\x1a")
        lines = [line.split()[0] for line in text.splitlines() if line.strip()]
        xx, yx, xy, yy, x, y = (float(line.replace(",", ".")) for line in lines[:6])
    except OSError as error:
        raise cannot_read(path, error) from error
    except ValueError:
        raise cannot_read(path, tr("a world file has six lines of one number each.")) from None
    return x - (xx + xy) / 2, xx, xy, y - (yx + yy) / 2, yx, yy


def write_world_file(raster: Path, new: Placement, like: Path) -> None:
    """Under the endings, and with the line ends, that the raster `like` has its own."""
    x0, xx, xy, y0, yx, yy = new.transform
    lines = [f"{value:.15f}" for value in (xx, yx, xy, yy)]
    lines += [f"{value:.10f}" for value in (x0 + (xx + xy) / 2, y0 + (yx + yy) / 2)]
    olds = world_files(like) if like.suffix.lower() == raster.suffix.lower() else []
    end = "\r\n" if olds and b"\r\n" in olds[0].read_bytes() else "\n"
    usual = _endings(raster)[0].upper() if raster.suffix.isupper() else _endings(raster)[0]
    for suffix in [old.suffix for old in olds] or [usual]:
        raster.with_suffix(suffix).write_bytes("".join(line + end for line in lines).encode())


def warn_of_other_places(raster: Path, placement: Placement, reporter: Reporter) -> None:
    """A world file that is not believed may be the one that was meant."""
    for file in world_files(raster):
        with suppress(FileError):
            other = placement._replace(transform=read_world_file(file))
            gap = np.abs(np.subtract(other.at_shares(), placement.at_shares())).max()
            if gap > min(placement.pixel):
                reporter.warn(
                    tr(
                        "{file} puts the raster elsewhere than its other georeference does. "
                        "As in QGIS, that file was not believed.",
                        file=quoted(file.name),
                    )
                )


def _endings(raster: Path) -> list[str]:
    return list(dict.fromkeys(world_endings(raster.suffix))) if raster.suffix else [".wld"]

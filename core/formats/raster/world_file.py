"""The world file: six numbers that place the centre of a picture's first pixel."""

from __future__ import annotations

from pathlib import Path

from ...parsing import encoding
from ...reporting.messages import tr
from ...storage.files import cannot_read
from ...storage.sidecars import sidecars
from .placement import Placement


def world_endings(ending: str) -> tuple[str, ...]:
    """The endings that the world file of a raster with this ending may have, in GDAL's order."""
    return (f"{ending[:2]}{ending[-1]}w", f"{ending}w", ".wld") if ending else (".wld",)


def adjusted_endings(ending: str) -> tuple[str, ...]:
    """The endings of the world file, such as .tfwx, in which ArcGIS sums up its control points."""
    return tuple(f"{each}x" for each in world_endings(ending))


def world_files(raster: Path) -> list[Path]:
    """The raster's world files, in the order in which GDAL tries them."""
    return list(map(Path, sidecars(raster, world_endings(raster.suffix)).values()))


def world_transform(raster: Path) -> tuple[float, ...] | None:
    """The geotransform of the raster's first world file, if it has one."""
    return next(map(read_world_file, world_files(raster)), None)


def read_world_file(path: Path) -> tuple[float, ...]:
    """The geotransform that a world file holds."""
    try:
        with path.open("rb") as stream:
            data = stream.read(4096)
        text = encoding.decoded(data).strip("\0\x1a")
        lines = [line.split()[0] for line in text.splitlines() if line.strip()]
        xx, yx, xy, yy, x, y = (float(line.replace(",", ".")) for line in lines[:6])
    except OSError as error:
        raise cannot_read(path, error) from error
    except ValueError:
        raise cannot_read(path, tr("a world file has six lines of one number each.")) from None
    return x - (xx + xy) / 2, xx, xy, y - (yx + yy) / 2, yx, yy


def write_world_file(raster: Path, new: Placement, like: Path) -> None:
    """Write the raster's world files, with the endings and line ends of the raster `like`."""
    x0, xx, xy, y0, yx, yy = new.transform
    lines = [f"{value:.15f}" for value in (xx, yx, xy, yy)]
    lines += [f"{value:.10f}" for value in (x0 + (xx + xy) / 2, y0 + (yx + yy) / 2)]
    olds = world_files(like) if like.suffix.lower() == raster.suffix.lower() else []
    end = "\r\n" if olds and b"\r\n" in olds[0].read_bytes() else "\n"
    usual = world_endings(raster.suffix)[0]
    usual = usual.upper() if raster.suffix.isupper() else usual
    for suffix in [old.suffix for old in olds] or [usual]:
        raster.with_suffix(suffix).write_bytes("".join(line + end for line in lines).encode())

"""Prepare a raster's values for the output: hide what the layer hides, and convert heights."""

from __future__ import annotations

import math
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal

from ...core.arrays import Floats
from ...core.errors import CoordinateError
from ...core.formats.raster.placement import Placement
from ...core.reporting.messages import number, quoted, tr
from ...core.reporting.reporter import Reporter
from ...core.transformer import Transformer
from ..host.gdal_calls import required
from ..inputs.raster_input import Range, RasterInput, bands_of

_STRIP_PIXELS = 1 << 20
# Between nodes this many metres apart, the height models are straight to 0.1 mm.
_NODE_METRES = 5.0
# A value beyond these, in metres, is no height.
_LOWEST, _HIGHEST = -500.0, 5000.0
_METRES = {"": 1.0, "m": 1.0, "dm": 0.1, "cm": 0.01, "mm": 0.001}
_METRES |= dict.fromkeys(("metre", "metres", "meter", "meters", "metri"), 1.0)


def numpy_type(data_type: int) -> Any:
    """numpy's type for one of GDAL's."""
    name = gdal.GetDataTypeName(data_type).lower()
    return np.dtype({"byte": "uint8"}.get(name, name))


def type_for_heights(data_type: int) -> int:
    """The floating-point type for converted heights, since whole numbers would lose the change."""
    small = data_type == gdal.GDT_Float32 or gdal.GetDataTypeSize(data_type) <= 16
    return int(gdal.GDT_Float32 if small else gdal.GDT_Float64)


class RasterValues:
    """A raster's values as a VRT `dataset`, with its mask as alpha and one nodata value a band."""

    def __init__(self, raster: RasterInput) -> None:
        self._raster = raster
        bands = [*raster.band_numbers, "mask"] if raster.has_mask else raster.band_numbers
        # GDAL crashes on the overviews of a VRT that has a mask as a band.
        source = raster.without_overviews() if raster.has_mask else raster.dataset
        self.dataset = gdal.Translate("", source, format="VRT", bandList=bands, maskBand="none")
        # GDAL must not close a dataset while another one reads it.
        self._sources = [source, self.dataset]
        self.dataset.SetGeoTransform(raster.placement.transform)
        if raster.has_mask:
            bands_of(self.dataset)[-1].SetColorInterpretation(gdal.GCI_AlphaBand)
            bands_of(self.dataset)[-1].DeleteNoDataValue()
        self._hidden: list[list[Range]] = []
        for band, (uses_own, given) in zip(bands_of(self.dataset), raster.nodata):
            if not uses_own or (band.GetMaskFlags() == gdal.GMF_ALL_VALID):
                band.DeleteNoDataValue()
            own = band.GetNoDataValue()
            ranges = tuple(filter(None, (_within(band.DataType, *ends) for ends in given)))
            if own is None and ranges:
                own = ranges[0][0]
                band.SetNoDataValue(own)
            self._hidden.append([ends for ends in ranges if ends != (own, own)])

    @property
    def has_ranges(self) -> bool:
        """Whether the layer hides more than one value in any band."""
        return any(self._hidden)

    def rewrite(self, path: Path, transformer: Transformer, reporter: Reporter) -> None:
        """Replace `dataset` by a copy at `path`, with new heights, and nodata where hidden."""
        old, placement = self.dataset, self._raster.placement
        heights = _HeightShifter(self._raster, transformer) if transformer.heights else None
        kind = self._raster.bands()[0].DataType
        if heights and type_for_heights(kind) != kind:
            kind = type_for_heights(kind)
            reporter.info(tr("The heights were whole numbers, and are written with decimals."))
        width, count = placement.width, old.RasterCount
        driver = gdal.GetDriverByName("GTiff")
        new = required(driver.Create(str(path), width, placement.height, count, kind))
        new.SetGeoTransform(placement.transform)
        nodata = [band.GetNoDataValue() for band in bands_of(old)]
        rows = max(_STRIP_PIXELS // width, 1)
        for top in range(0, placement.height, rows):
            window = (0, top, width, min(rows, placement.height - top))
            data = required(old.ReadRaster(*window, buf_type=kind))
            strip = np.frombuffer(data, numpy_type(kind)).reshape(count, -1, width).copy()
            for values, ranges, fill in zip(strip, self._hidden, nodata):
                for low, high in ranges:
                    values[(values >= low) & (values <= high)] = fill
            if heights:
                shown = np.isfinite(strip[0]) & (strip[1:] != 0).all(axis=0)
                if nodata[0] is not None:
                    shown &= ~np.isclose(strip[0], nodata[0], rtol=3e-7, atol=0)
                heights.convert(strip[0], shown, top)
            new.WriteRaster(*window, strip.tobytes())
            reporter.progress(None)
        new.FlushCache()
        if heights:
            heights.finish(reporter)
        # A GeoTIFF has one nodata value for all bands.
        self._sources.append(new)
        self.dataset = gdal.Translate("", new, format="VRT")
        for band, before, value in zip(bands_of(self.dataset), bands_of(old), nodata):
            band.SetColorInterpretation(before.GetColorInterpretation())
            if value is not None:
                band.SetNoDataValue(value)

    def close(self) -> None:
        """Close the datasets, so that the copy can be deleted."""
        self.dataset = None
        self._sources.clear()


class _HeightShifter:
    """Adds the height model's shift, which it works out at nodes a few metres apart."""

    def __init__(self, raster: RasterInput, transformer: Transformer) -> None:
        band, self._placement, self._transformer = raster.bands()[0], raster.placement, transformer
        unit = _METRES.get(band.GetUnitType().strip().lower())
        if unit is None:
            raise CoordinateError(
                tr(
                    "The raster's values are in {unit}, not metres.",
                    unit=quoted(band.GetUnitType()),
                )
            )
        self._scale, self._offset = (band.GetScale() or 1) * unit, (band.GetOffset() or 0) * unit
        pixel = max(raster.placement.pixel_metres(transformer.source))
        self._step = max(int(_NODE_METRES / pixel), 1)
        self._too_low = math.inf

    def convert(self, values: Any, shown: Any, top: int) -> None:
        """Convert the `shown` ones of `values` in place. They are the rows from `top` on."""
        metres = np.where(shown, values, 0).astype(np.float64) * self._scale + self._offset
        if (highest := metres.max(where=shown, initial=0)) > _HIGHEST:
            raise CoordinateError(
                tr(
                    "The raster holds {value}, which is not a height in metres. If it means “no "
                    "data”, set it as the layer's nodata value.",
                    value=number(highest),
                )
            )
        if (low := shown & (metres < _LOWEST)).any():
            self._too_low, shown = min(self._too_low, float(values[low].min())), shown & ~low
        shifts = _shifts(self._placement, self._transformer, top, len(values), self._step)
        np.add(values, shifts / self._scale, out=values, where=shown, casting="unsafe")

    def finish(self, reporter: Reporter) -> None:
        """Warn of values that were too low to be heights."""
        if self._too_low < math.inf:
            reporter.warn(
                tr(
                    "The value {value} is not a height, and stays. If it means “no data”, set it "
                    "as the layer's nodata value.",
                    value=number(self._too_low),
                )
            )


def _shifts(
    placement: Placement, transformer: Transformer, top: int, rows: int, step: int
) -> Floats:
    """The shift at each pixel of these rows, interpolated between nodes `step` pixels apart."""
    counts = rows, placement.width
    nodes = [np.unique(np.append(np.arange(0, count, step), count - 1)) for count in counts]
    x, y = placement.at(*np.meshgrid(nodes[1] + 0.5, nodes[0] + 0.5 + top))
    shifts: Floats = transformer.convert_3d(x, y, 0.0).height
    for axis in (1, 0) if step > 1 else ():
        place = np.interp(np.arange(counts[axis]), nodes[axis], np.arange(nodes[axis].size))
        before = place.astype(np.intp)
        share = np.expand_dims(place - before, 1 - axis)
        low, high = (shifts.take(before + more, axis, mode="clip") for more in (0, 1))
        shifts = low + (high - low) * share
    return shifts


def _within(data_type: int, low: float, high: float) -> Range | None:
    """The range as values of this type; None if it holds none."""
    kind = numpy_type(data_type)
    limits: Any = np.finfo(kind) if kind.kind == "f" else np.iinfo(kind)
    low, high = max(low, float(limits.min)), min(high, float(limits.max))
    if low > high and kind.kind == "f" and math.isclose(low, high, rel_tol=1e-6):
        low = high = math.copysign(limits.max, low)  # the type's limit, rounded as it is typed
    if low > high:
        return None
    if kind.kind == "f":
        return float(kind.type(low)), float(kind.type(high))
    return (math.ceil(low), math.floor(high)) if math.ceil(low) <= high else None

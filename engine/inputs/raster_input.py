"""A raster with a georeference, opened by GDAL."""

from __future__ import annotations

import math
import os
from codecs import BOM_UTF8
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from osgeo import gdal
from qgis.core import QgsProcessingAlgorithm, QgsProcessingContext

from ...core.crs.declared import DeclaredCrs
from ...core.crs.wkt import read_prj
from ...core.formats.raster import georeference, other_positions, world_file
from ...core.formats.raster.placement import Placement, not_placed
from ...core.formats.raster.raster_copy import no_raster, reading
from ...core.reporting.reporter import Reporter
from ...core.storage.tiff import Tiff
from ..host import stored_crs
from ..host.gdal_calls import listening, open_dataset, required
from ..host.locations import Location

# The least and the greatest value, both included.
Range = tuple[float, float]
# The prefix by which GDAL opens a file from after its byte order mark.
_PAST_MARK = f"/vsisubfile/{len(BOM_UTF8)},"


class NoData(NamedTuple):
    """What a layer hides of one band: the file's own nodata value, and further `ranges`."""

    uses_own: bool = True
    ranges: tuple[Range, ...] = ()


class RasterLayer(NamedTuple):
    """What is needed of a layer, taken in the main thread. Without a CRS, the file's own counts."""

    source: str
    declared_crs: DeclaredCrs | None = None
    nodata: tuple[NoData, ...] = ()
    loaded: bool = True

    @classmethod
    def of_parameter(
        cls,
        algorithm: QgsProcessingAlgorithm,
        parameters: Any,
        name: str,
        context: QgsProcessingContext,
    ) -> RasterLayer:
        """The layer that a parameter names. It is not `loaded` unless GDAL reads it."""
        with listening():
            layer = algorithm.parameterAsRasterLayer(parameters, name, context)
        provider = layer.dataProvider() if layer else None
        if layer is None or provider is None or layer.providerType() != "gdal":
            given = algorithm.parameterAsString(parameters, name, context)
            return cls(layer.name() if layer else given, loaded=False)
        nodata = tuple(
            NoData(
                provider.useSourceNoDataValue(band) or not provider.sourceHasNoDataValue(band),
                tuple(map(_range, provider.userNoDataValues(band))),
            )
            for band in range(1, layer.bandCount() + 1)
        )
        crs = stored_crs.of_layer(layer.crs(), Location(layer.source()))
        return cls(layer.source(), crs if crs.name else None, nodata)


class RasterInput:
    """An open raster with its place and CRS. As a context manager, it closes the file."""

    def __init__(self, layer: RasterLayer) -> None:
        # A source may also be an address, a part of a file, or XML. That has no sidecars.
        self.source, self.is_file = layer.source, os.path.isfile(layer.source)
        self.path = Path(layer.source)
        marked = self.is_file and _is_marked_grid(self.path)
        self._name = _PAST_MARK + self.source if marked else self.source
        self.dataset: Any = open_dataset(self._name, gdal.OF_RASTER) if layer.loaded else None
        try:
            if self.dataset is None or not self.dataset.RasterCount:
                raise no_raster(layer.source)
            if self.is_file:
                other_positions.refuse_control_points(self.path)
            transform = self.dataset.GetGeoTransform(can_return_null=True)
            if transform is None and self.is_file and not self.dataset.GetGCPCount():
                # GDAL passes over a world file that is malformed or has a byte order mark.
                transform = world_file.world_transform(self.path)
            if transform is None:
                raise not_placed()
            size = self.dataset.RasterXSize, self.dataset.RasterYSize
            self.placement = Placement(*size, transform).checked()
            self._overruled_aux = self._check_sidecars() if self.is_file else []
            self.declared_crs = layer.declared_crs or self._own_crs()
        except BaseException:
            self.dataset = None
            raise
        self.driver: str = self.dataset.GetDriver().ShortName
        self.has_alpha = self.bands()[-1].GetColorInterpretation() == gdal.GCI_AlphaBand
        # The number of bands with values, which an alpha band is not.
        self.band_count: int = self.dataset.RasterCount - self.has_alpha
        self.band_numbers = list(range(1, self.dataset.RasterCount + 1))
        self.nodata = (layer.nodata or (NoData(),) * self.band_count)[: self.band_count]

    def __enter__(self) -> RasterInput:
        return self

    def __exit__(self, *_: object) -> None:
        self.dataset = None

    def files(self) -> list[str]:
        """The raster's source, then its other files, as text: they may be addresses."""
        beside = map(str, georeference.files(self.path)) if self.is_file else ()
        listed = (name.removeprefix(_PAST_MARK) for name in self.dataset.GetFileList() or [])
        return list(dict.fromkeys([self.source, *listed, *beside]))

    def warn_of_other_places(self, reporter: Reporter) -> None:
        """Warn of each sidecar that puts the raster elsewhere than GDAL does."""
        others = other_positions.contradictions(self.path, self.placement) if self.is_file else ()
        for file in (*others, *self._overruled_aux):
            other_positions.warn_of_other_place(file, reporter)

    def read_all_digits(self) -> None:
        """Reopen an ASCII grid with decimals as doubles, since GDAL's default is single floats."""
        if self.driver == "AAIGrid" and self.bands()[0].DataType == gdal.GDT_Float32:
            options = ["DATATYPE=Float64"]
            doubles = open_dataset(self._name, gdal.OF_RASTER, open_options=options)
            self.dataset = doubles or self.dataset

    def without_overviews(self) -> Any:
        """The dataset, opened anew if it has overviews to hide."""
        if not self.bands()[0].GetOverviewCount():
            return self.dataset
        return required(gdal.OpenEx(self._name, gdal.OF_RASTER, [], ["OVERVIEW_LEVEL=NONE"]))

    def bands(self) -> list[Any]:
        """All of GDAL's bands, an alpha band too."""
        return bands_of(self.dataset)

    @property
    def has_mask(self) -> bool:
        """Whether something other than an alpha band or a band's nodata value hides pixels."""
        flags = self.bands()[0].GetMaskFlags()
        return not self.has_alpha and flags not in (gdal.GMF_ALL_VALID, gdal.GMF_NODATA)

    @property
    def has_classes(self) -> bool:
        """Whether its values stand for colours or names, so that a mean of two means nothing."""
        band = self.bands()[0]
        table = band.GetDefaultRAT()
        columns = range(table.GetColumnCount() if table else 0)
        named = any(table.GetTypeOfCol(column) == gdal.GFT_String for column in columns)
        return bool(band.GetColorTable() or band.GetCategoryNames() or named)

    @property
    def is_terrain(self) -> bool:
        """Whether its values can be heights."""
        kind = self.bands()[0].DataType
        # An XYZ grid has no type, and GDAL takes the smallest that holds its values.
        is_wide = gdal.GetDataTypeSize(kind) > 8 or self.driver == "XYZ"
        is_real = is_wide and not gdal.DataTypeIsComplex(kind)
        return self.band_count == 1 and is_real and not self.has_classes

    @property
    def is_cloud_optimised(self) -> bool:
        """Whether it is marked as a COG, or has the layout and the overviews of one."""
        if self.dataset.GetMetadataItem("LAYOUT", "IMAGE_STRUCTURE") == "COG":
            return True
        if not (self.is_file and self.driver == "GTiff" and self.bands()[0].GetOverviewCount()):
            return False
        with reading(self.path) as stream:
            image = Tiff(stream)
            return len(image.directories) > 1 and image.is_cloud_optimised

    def _check_sidecars(self) -> list[Path]:
        """Refuse an adjustment that GDAL has passed over. Return each .aux that disagrees."""
        other_positions.refuse_adjusted_world_file(self.path, self.placement)
        overruled = []
        for file in other_positions.registrations(self.path, ".aux"):
            aux = open_dataset(str(file), gdal.OF_RASTER, allowed_drivers=["HFA"])
            if aux and (aux.RasterXSize, aux.RasterYSize) == self.placement[:2]:
                points, transform = aux.GetGCPCount(), aux.GetGeoTransform(can_return_null=True)
                del aux
                if points:
                    raise other_positions.adjusted_by(file)
                if transform and self.placement.pixels_from(transform) > 1:
                    overruled.append(file)
        return overruled

    def _own_crs(self) -> DeclaredCrs:
        crs = stored_crs.from_spatial_reference(self.dataset.GetSpatialRef())
        # GDAL reads no .prj beside a picture, but other programs write one.
        return crs if crs.name or not self.is_file else read_prj(self.path)


def bands_of(dataset: Any) -> list[Any]:
    """All bands of one of GDAL's datasets."""
    return [dataset.GetRasterBand(number + 1) for number in range(dataset.RasterCount)]


def _is_marked_grid(path: Path) -> bool:
    """Whether a byte order mark hides an ASCII grid's header from GDAL."""
    with suppress(OSError), path.open("rb") as stream:
        return stream.read(8).lower() in (BOM_UTF8 + b"ncols", BOM_UTF8 + b"nrows")
    return False


def _range(values: Any) -> Range:
    """The ends of a `QgsRasterRange`, in which NaN leaves an end open."""
    low, high = values.min(), values.max()
    return -math.inf if math.isnan(low) else low, math.inf if math.isnan(high) else high

"""Recognising two axes as coordinates, and projecting a figure's rows and layers."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

import numpy as np

from outcrop.figures import Axis, Layer, ScatterPlot
from outcrop.figures.projections import (
    Coordinates,
    Equirectangular,
    MapAxis,
    PolarStereographic,
    Projection,
    Relocation,
)
from outcrop.plots.painting.view import View
from outcrop.statistics import geodesy
from outcrop.statistics.sorted_column import bulk_of
from outcrop.table.arrays import Floats
from outcrop.table.coordinates import format_degrees

_SAMPLE_SIZE = 50_000
# Rows are drawn about a pole if they all lie beyond this latitude, and an equirectangular map would
# be stretched too far: by this factor from its foot to its top, or over so many degrees across.
_LEAST_POLAR_LATITUDE = 45
_GREATEST_STRETCH = 2.5
_WIDEST_SECTOR = 90


@dataclass(frozen=True, eq=False)
class ProjectedPlot:
    """This is a scatter plot as a map, or else with the reason why it cannot be one."""

    figure: ScatterPlot
    across: int
    up: int
    has_coordinates: bool = True
    is_a_map: bool = False
    projection: Projection | None = None
    """None on a plane of eastings and northings."""
    warning: str = ""


@dataclass(frozen=True, eq=False)
class _MapParts:
    axes: tuple[MapAxis, MapAxis] | None = None
    """None if they cannot be a map."""
    layers: tuple[Layer, ...] = ()
    warning: str = ""


def projected_plot_of(figure: ScatterPlot, view: View) -> ProjectedPlot:
    """Return the figure as it is to be drawn. On a map, the longitude always runs across."""
    shown = (0, 1) if figure.has_fixed_axes else (view.across, view.up)
    found = Coordinates.among(figure.axes, shown, view.place)
    if found is None or not view.shows_map:
        return ProjectedPlot(figure, *shown, has_coordinates=found is not None)
    if not found.are_degrees:
        return ProjectedPlot(
            figure, *found.pair, is_a_map=True, warning=_one_point(figure, found.pair)
        )
    longitude, latitude = (figure.axes[index] for index in found.pair)
    parts = _map_parts(longitude, latitude, figure.layers, found.pair)
    if parts.axes is None:
        return ProjectedPlot(figure, *found.pair, warning=parts.warning)
    on_map = dict(zip(found.pair, parts.axes, strict=True))
    axes = tuple(on_map.get(index, axis) for index, axis in enumerate(figure.axes))
    return ProjectedPlot(
        replace(figure, axes=axes, layers=parts.layers),
        *found.pair,
        is_a_map=True,
        projection=parts.axes[0].projection,
        warning=parts.warning,
    )


@lru_cache(maxsize=4)
def _map_parts(
    longitude: Axis, latitude: Axis, layers: tuple[Layer, ...], pair: tuple[int, int]
) -> _MapParts:
    """Project two axes in the best way that all the layers can follow. Each zoom asks again."""
    is_known = ~np.isnan(longitude.values) & ~np.isnan(latitude.values)
    longitudes, latitudes = longitude.values[is_known], latitude.values[is_known]
    is_unwrapped = longitude.least_longitude is not None
    warning = geodesy.coordinate_fault(
        (longitude.label, latitude.label),
        longitudes % 360 if is_unwrapped else longitudes,
        latitudes,
    )
    is_possible = (is_unwrapped | (abs(longitude.values) <= 360)) & (abs(latitude.values) <= 90)
    is_possible &= is_known
    n_impossible = len(longitudes) - np.count_nonzero(is_possible)
    if n_impossible >= len(longitudes) / 2 or geodesy.seem_swapped(longitudes, latitudes):
        return _MapParts(warning=warning and f"{warning} Until then, this is not drawn as a map.")
    if n_impossible:
        warning += f" The map leaves {'it' if n_impossible == 1 else 'them'} out."
    longitudes, latitudes = longitude.values[is_possible], latitude.values[is_possible]
    if not np.ptp(longitudes) and not np.ptp(latitudes):
        place = f"{format_degrees(latitudes[0], 1)}, {format_degrees(longitudes[0], 0)}"
        warning = f"{warning} {_one_place(len(longitudes), place)}".strip()

    projection: Projection = _centred_on(longitudes)
    for better in _better_projections(longitudes, latitudes):
        relocated = (layer.relocated(Relocation(better, pair)) for layer in layers)
        moved = tuple(layer for layer in relocated if layer is not None)
        if len(moved) == len(layers):
            projection, layers = better, moved
            break
    degrees = (np.where(is_possible, axis.values, np.nan) for axis in (longitude, latitude))
    across, up = projection.project(*degrees)
    axes = _map_axis(longitude, across, projection, 0), _map_axis(latitude, up, projection, 1)
    return _MapParts(axes, layers, warning)


def _better_projections(longitudes: Floats, latitudes: Floats) -> list[Projection]:
    """List the projections that suit some places better than leaving them be, the best first."""
    unwrapped = geodesy.unwrapped(longitudes)
    projections: list[Projection] = [] if unwrapped is longitudes else [_centred_on(unwrapped)]
    south, north = bulk_of(_sorted_sample(latitudes))
    pole = 1 if north > 0 else -1
    nearest, farthest = sorted([90 - pole * south, 90 - pole * north])
    is_stretched = np.sin(np.radians(farthest)) > _GREATEST_STRETCH * np.sin(np.radians(nearest))
    is_wide = np.ptp(unwrapped) > _WIDEST_SECTOR
    if farthest <= 90 - _LEAST_POLAR_LATITUDE and (is_stretched or is_wide):
        # A round meridian, so that a subset or another file is likely to get the same one.
        middle = 90 * round((unwrapped.min() + unwrapped.max()) / 180)
        meridian = 0 if np.ptp(unwrapped) > 180 else middle % 360
        projections.insert(0, PolarStereographic(pole, meridian))
    return projections


def _centred_on(longitudes: Floats) -> Equirectangular:
    return Equirectangular(west=float(longitudes.min() + longitudes.max()) / 2 - 180)


def _map_axis(
    source: Axis, values: Floats, projection: Projection, direction: Literal[0, 1]
) -> MapAxis:
    known = values[~np.isnan(values)]
    extent = float(known.min()), float(known.max())
    # A figure may have widened its own bulk, to take in some rows that it marks.
    is_in_bulk = (source.bulk[0] <= source.values) & (source.values <= source.bulk[1])
    ends = np.r_[bulk_of(_sorted_sample(known, including=extent)), values[is_in_bulk]]
    is_in_degrees = isinstance(projection, Equirectangular)
    return MapAxis(
        source.label,
        values,
        extent=extent,
        bulk=(float(np.nanmin(ends)), float(np.nanmax(ends))),
        step=source.step if is_in_degrees and source.step <= extent[1] - extent[0] else 0,
        projection=projection,
        direction=direction,
        source=source,
    )


def _sorted_sample(values: Floats, including: tuple[float, ...] = ()) -> Floats:
    stride = len(values) // _SAMPLE_SIZE + 1
    return np.sort(values if stride == 1 else np.r_[values[::stride], including])


def _one_point(figure: ScatterPlot, pair: tuple[int, int]) -> str:
    east, north = (figure.axes[index] for index in pair)
    if np.ptp(east.extent) or np.ptp(north.extent):
        return ""
    n_rows = int(np.count_nonzero(~np.isnan(east.values + north.values)))
    return _one_place(n_rows, f"{east.extent[0]:,.10g} east, {north.extent[0]:,.10g} north")


def _one_place(n_rows: int, place: str) -> str:
    return f"All {n_rows:,} rows are at one place: {place}." if n_rows > 1 else ""

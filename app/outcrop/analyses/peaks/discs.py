"""The circle on the globe by which a peak is reported and drawn."""

from dataclasses import dataclass

import numpy as np

from outcrop.analyses.peaks.peaks import Peak
from outcrop.analyses.peaks.preparation import PreparedRows
from outcrop.statistics.geodesy import great_circle_km
from outcrop.table.coordinates import to_cartesian


@dataclass(frozen=True)
class Disc:
    """This is the circle on the globe that just holds a peak's rows."""

    longitude: float
    latitude: float
    radius_km: float


def disc_of(peak: Peak, prepared: PreparedRows) -> Disc:
    """Return a peak's disc, with its longitude in the same turn as the prepared rows'."""
    assert prepared.space.coordinates
    longitudes, latitudes = (prepared.recorded[k] for k in prepared.space.coordinates)
    longitude, latitude = peak.point_in([longitudes, latitudes])
    if peak.extent:
        east, latitude = peak.extent.centre[prepared.space.globe_columns]
        longitude += (east - longitude + 180) % 360 - 180
    places = np.column_stack(to_cartesian(longitudes[peak.members], latitudes[peak.members]))
    chords = np.linalg.norm(places - to_cartesian(longitude, latitude), axis=1)
    return Disc(float(longitude), float(latitude), float(great_circle_km(chords.max())))

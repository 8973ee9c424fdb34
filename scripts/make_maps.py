"""Make the outlines and the places in resources/maps from Natural Earth's 1:10m shapefiles.

Debian ships them in libmagics++-data, and the smaller towns of GeoNames in libtimezonemap-data.
Unpack both with `dpkg -x`, and give this script the folder usr/share/magics/10m and the file
usr/share/libtimezonemap/ui/cities15000.txt.
"""

import argparse
import csv
from collections.abc import Callable, Iterator
from itertools import compress
from pathlib import Path
from typing import Any

import numpy as np
import shapefile
from numpy.typing import NDArray
from scipy.spatial import KDTree

from outcrop.table.arrays import Floats, Integers
from outcrop.table.coordinates import to_cartesian

FOLDER = Path(__file__).parents[1] / "resources" / "maps"
UNIT = 0.001  # degrees, or 110 m, which is finer than the source is accurate
TOLERANCES = 0.002 * 2.0 ** np.arange(8)[::-1]  # degrees, for each level of detail
LAST_STATE_RANK = 6  # higher ranks are the districts of small countries
SUBURB_KM = 25  # a town so near a more prominent one would only lend its name to a part of that
NAMESAKE_KM = 50  # the two sources may place one town so far apart
LAST_LATIN_LETTER = "\u017f"

Record = dict[str, Any]
Town = tuple[str, float, float]
"""A name, a longitude and a latitude."""


def lines_of(path: Path, is_wanted: Callable[[Record], bool]) -> Iterator[Floats]:
    """Yield each ring or polyline of the wanted records, (n_points, 2)."""
    with shapefile.Reader(path, encoding="latin-1") as reader:
        for index, record in enumerate(reader.iterRecords()):
            # By index, since the file of borders has stray bytes between its shapes.
            if is_wanted(record.as_dict()) and (shape := reader.shape(index)).points:
                yield from np.split(np.array(shape.points), shape.parts[1:])


def levels_of(points: Floats, starts: Integers) -> NDArray[np.uint8]:
    """Return the first level at which Douglas and Peucker's (1973) method keeps each point.

    All the lines are simplified at once. Their ends, and points on the date line, are always kept.
    """
    levels = np.full(len(points), len(TOLERANCES), dtype=np.uint8)
    levels[np.r_[starts, starts - 1]] = 0
    levels[abs(points[:, 0]) > 180 - UNIT] = 0
    places = points[:, 0] + 1j * points[:, 1]
    for level, tolerance in enumerate(TOLERANCES):
        while True:
            is_kept = levels <= level
            kept = np.flatnonzero(is_kept)
            segments = is_kept.cumsum() - 1
            offsets = places - places[kept][segments]
            steps = np.diff(places[kept], append=0)[segments]
            shares = (offsets * steps.conj()).real / np.maximum(abs(steps) ** 2, 1e-30)
            distances = abs(offsets - shares.clip(0, 1) * steps)
            is_farthest = distances == np.maximum.reduceat(distances, kept)[segments]
            is_added = is_farthest & (distances > tolerance)
            if not is_added.any():
                break
            levels[is_added] = level
    return levels


def write_outlines(name: str, lines: Iterator[Floats]) -> None:
    """Write lines as steps between their points, which compress well."""
    parts = list(lines)
    points = np.concatenate(parts)
    starts = np.cumsum([0, *map(len, parts[:-1])])
    levels = levels_of(points, starts)
    is_kept = levels < len(TOLERANCES)
    steps = np.diff(np.rint(points[is_kept] / UNIT).astype(np.int32), axis=0, prepend=0)
    np.savez_compressed(
        FOLDER / f"{name}.npz",
        unit=UNIT,
        tolerances=TOLERANCES,
        steps=steps.astype(np.int32),
        levels=levels[is_kept],
        starts=(is_kept.cumsum() - 1)[starts].astype(np.int32),
    )


def prominent_towns(path: Path) -> Iterator[Town]:
    """Yield Natural Earth's populated places, the most prominent first."""
    with shapefile.Reader(path, encoding="cp1252", encodingErrors="replace") as reader:
        places = [
            (record.as_dict(), reader.shape(index).points[0])
            for index, record in enumerate(reader.iterRecords())
        ]
    places.sort(key=lambda place: (place[0]["scalerank"], -place[0]["pop_max"]))
    for record, (longitude, latitude) in places:
        is_garbled = not {"?", "\ufffd"}.isdisjoint(record["name"])
        yield " ".join(record["nameascii" if is_garbled else "name"].split()), longitude, latitude


def smaller_towns(path: Path) -> Iterator[Town]:
    """Yield GeoNames' towns, the most populous first, without the districts of cities."""
    records = [line.split("\t") for line in path.read_text(encoding="utf-8").splitlines()]
    records.sort(key=lambda fields: -int(fields[14]))  # the population
    for _, name, plain_name, _, latitude, longitude, _, feature, *_ in records:
        if feature != "PPLX":
            is_plain = max(name) <= LAST_LATIN_LETTER
            yield name if is_plain else plain_name, float(longitude), float(latitude)


def filled_in(towns: list[Town], others: list[Town]) -> list[Town]:
    """Add in turn each of the other towns that is neither a suburb nor a repeat of one so far."""
    every = towns + others
    names, longitudes, latitudes = map(np.array, zip(*every, strict=True))
    points = np.column_stack(to_cartesian(longitudes, latitudes))
    tree = KDTree(points)
    is_kept = np.arange(len(every)) < len(towns)
    for index in range(len(towns), len(every)):
        near, around = (tree.query_ball_point(points[index], km) for km in (SUBURB_KM, NAMESAKE_KM))
        is_a_repeat = (is_kept[around] & (names[around] == names[index])).any()
        is_kept[index] = not (is_kept[near].any() or is_a_repeat)
    return list(compress(every, is_kept))


def write_places(towns: list[Town]) -> None:
    """Write the towns in their order."""
    with (FOLDER / "places.csv").open("w", encoding="utf-8", newline="") as stream:
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow(["name", "longitude", "latitude"])
        for name, *point in towns:
            writer.writerow([name, *(f"{degrees:.3f}" for degrees in point)])


def is_a_border(record: Record) -> bool:
    kinds = "International", "Disputed", "Indefinite", "Line of control", "Indeterminant"
    return bool(record["featurecla"].startswith(kinds))


def is_a_state_line(record: Record) -> bool:
    # A line that also parts two regions, as between Kansas and Colorado, has a class of its own.
    kinds = "Admin-1 boundary", "Admin-1 region boundary", "Admin-1 statistical"
    return bool(record["featurecla"].startswith(kinds) and record["scalerank"] <= LAST_STATE_RANK)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", type=Path, help="the folder of the shapefiles")
    parser.add_argument("towns", type=Path, help="GeoNames' cities15000.txt")
    arguments = parser.parse_args()
    source = arguments.source
    # The records without a class repeat some of the islands.
    land = lines_of(source / "ne_10m_land", lambda record: record["featurecla"] == "Land")
    write_outlines("land", land)
    write_outlines("borders", lines_of(source / "ne_10m_admin_0_boundary_lines_land", is_a_border))
    states = lines_of(source / "ne_10m_admin_1_states_provinces_lines", is_a_state_line)
    write_outlines("states", states)
    prominent = list(prominent_towns(source / "ne_10m_populated_places_simple"))
    write_places(filled_in(prominent, list(smaller_towns(arguments.towns))))


if __name__ == "__main__":
    main()

"""Make the outlines and the places in resources/maps from Natural Earth's 1:10m shapefiles.

Debian ships them in libmagics++-data. Unpack that with `dpkg -x`, and give this script its folder
usr/share/magics/10m.
"""

import argparse
import csv
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import shapefile
from numpy.typing import NDArray

from outcrop.table.arrays import Floats, Integers

FOLDER = Path(__file__).parents[1] / "resources" / "maps"
UNIT = 0.001  # degrees, or 110 m, which is finer than the source is accurate
TOLERANCES = 0.002 * 2.0 ** np.arange(8)[::-1]  # degrees, for each level of detail
LAST_STATE_RANK = 6  # higher ranks are the districts of small countries

Record = dict[str, Any]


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


def write_places(path: Path) -> None:
    """Write the populated places, with the most prominent first."""
    with shapefile.Reader(path, encoding="cp1252", encodingErrors="replace") as reader:
        places = [
            (record.as_dict(), reader.shape(index).points[0])
            for index, record in enumerate(reader.iterRecords())
        ]
    places.sort(key=lambda place: (place[0]["scalerank"], -place[0]["pop_max"]))
    with (FOLDER / "places.csv").open("w", encoding="utf-8", newline="") as stream:
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow(["name", "longitude", "latitude"])
        for record, point in places:
            is_garbled = not {"?", "\ufffd"}.isdisjoint(record["name"])
            name = " ".join(record["nameascii" if is_garbled else "name"].split())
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
    source = parser.parse_args().source
    # The records without a class repeat some of the islands.
    land = lines_of(source / "ne_10m_land", lambda record: record["featurecla"] == "Land")
    write_outlines("land", land)
    write_outlines("borders", lines_of(source / "ne_10m_admin_0_boundary_lines_land", is_a_border))
    states = lines_of(source / "ne_10m_admin_1_states_provinces_lines", is_a_state_line)
    write_outlines("states", states)
    write_places(source / "ne_10m_populated_places_simple")


if __name__ == "__main__":
    main()

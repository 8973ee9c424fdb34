#!/usr/bin/env python3
"""Remake the generated tables among the samples, which stand in for the papers' own."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

FOLDER = Path(__file__).resolve().parent.parent / "resources/samples"


def write(name: str, header: Iterable[str], lines: Iterable[Iterable[str]]) -> None:
    text = "".join(",".join(line) + "\n" for line in [header, *lines])
    (FOLDER / name).write_text(text, encoding="utf-8", newline="\n")


def write_points(name: str, *coordinates: np.ndarray) -> None:
    header = "xyz"[: len(coordinates)]
    write(name, header, ([f"{value:.4f}" for value in row] for row in np.transpose(coordinates)))


def write_helix() -> None:
    """Follow equation 5 of Girard and Iovleff (2005)."""
    x = np.random.default_rng(0).uniform(-3 * np.pi, 3 * np.pi, 100)
    write_points("helix.csv", x, np.sin(x), np.cos(x))


def write_surface() -> None:
    """Follow equation 6 of Girard and Iovleff (2005)."""
    rng = np.random.default_rng(0)
    x = rng.uniform(-0.5, 0.5, 1000)
    y = rng.uniform(-1, 1, 1000)
    squares = x**2 + y**2
    z = np.cos(np.pi * np.sqrt(squares)) * (1 - np.exp(-64 * squares))
    write_points("surface.csv", x, y, z)


def write_marks() -> None:
    """Shuffle three kinds of pupil, whose mean marks differ by three kinds of subject."""
    rng = np.random.default_rng(0)
    subjects = {"Algebra": 0, "French": 1, "Drawing": 2, "Physics": 0, "History": 1}
    subjects |= {"Music": 2, "Chemistry": 0, "Latin": 1, "Geometry": 0, "Drama": 2}
    means = np.array([[82, 48, 60], [45, 78, 66], [56, 38, 85]])
    pupils = rng.permutation(np.repeat([0, 1, 2], [10, 8, 6]))
    marks = rng.normal(means[pupils][:, list(subjects.values())], 4)
    lines = (
        [f"Pupil {chr(ord('A') + place)}", *(f"{mark:.0f}" for mark in row)]
        for place, row in enumerate(marks)
    )
    write("marks.csv", ["Pupil", *subjects], lines)


def write_four_squares() -> None:
    """Follow Figure 2 of Bolton and Hand."""
    rng = np.random.default_rng(0)
    points = rng.random((10_000, 2)) + 1.5 * rng.integers(2, size=(10_000, 2))
    write_points("four_squares.csv", *points.T)


def write_clump() -> None:
    """Follow the data set Art2 of Bolton and Hand."""
    rng = np.random.default_rng(0)
    write_points("clump.csv", *np.r_[rng.random((2000, 2)), rng.normal(0.3, 0.025, (50, 2))].T)


def write_noisy_curve() -> None:
    """Follow equation 24 of Chau and Wong (1999), with a fifth of the rows as background."""
    rng = np.random.default_rng(0)
    x = rng.uniform(0.89, 2.24, 1000)
    y = (1 + np.cos(2 * x) ** 2) * np.exp(-np.sin(x)) / np.sin(x) ** 2 + rng.normal(0, 0.001, 1000)
    background = rng.uniform([0.89, 0.69], [2.24, 0.79], (250, 2))
    write_points("noisy_curve.csv", *np.r_[np.c_[x, y], background].T)


def write_lipids() -> None:
    """Draw two groups that overlap, around centres from Table 3 of Chau and Wong (1999)."""
    rng = np.random.default_rng(0)
    crowds = [("diseased", 400, (183, 118)), ("diseased", 400, (238, 141))]
    crowds += [("healthy", 130, (195, 122))]
    lines = (
        [group, *(f"{value:.0f}" for value in row)]
        for group, n_rows, centre in crowds
        for row in rng.normal(centre, [14, 25], (n_rows, 2))
    )
    write("lipids.csv", ["Group", "Cholesterol", "Triglycerides"], lines)


def write_cities() -> None:
    """Give great-circle distances in kilometres, as the triangle that a road atlas would print."""
    places = {
        "Amsterdam": (52.37, 4.90),
        "Athens": (37.98, 23.73),
        "Belgrade": (44.82, 20.46),
        "Brussels": (50.85, 4.35),
        "Bucharest": (44.43, 26.10),
        "Dublin": (53.35, -6.26),
        "Helsinki": (60.17, 24.94),
        "Lisbon": (38.72, -9.14),
        "London": (51.51, -0.13),
        "Madrid": (40.42, -3.70),
        "Oslo": (59.91, 10.75),
        "Paris": (48.86, 2.35),
        "Riga": (56.95, 24.11),
        "Seville": (37.39, -5.98),
        "Sofia": (42.70, 23.32),
        "Stockholm": (59.33, 18.07),
    }
    north, east = np.radians(list(places.values())).T
    points = np.c_[np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
    distances = 6371 * np.arccos(np.minimum(points @ points.T, 1))
    lines = (
        [name, *(f"{far:.0f}" if other <= row else "" for other, far in enumerate(distances[row]))]
        for row, name in enumerate(places)
    )
    write("cities.csv", ["City", *places], lines)


def write_three_classes() -> None:
    """Follow Figures 1 and 2 of AutoClass: five measurements, which two classes partly share."""
    rng = np.random.default_rng(0)

    def pairs(mean: tuple[float, float], correlation: float) -> np.ndarray:
        return rng.multivariate_normal(mean, [[1, correlation], [correlation, 1]], 150)

    first = np.r_[pairs((0, 0), 0.5), pairs((5, 0), -0.5), pairs((2.5, 5), 0)]
    second = np.r_[pairs((0, 0), 0.4), pairs((0, 0), 0.4), pairs((4, 1), -0.6)]
    rows = rng.permutation(np.c_[first, second, rng.normal(size=450)])
    write("three_classes.csv", "abcde", ([f"{value:.2f}" for value in row] for row in rows))


if __name__ == "__main__":
    write_helix()
    write_surface()
    write_marks()
    write_four_squares()
    write_clump()
    write_noisy_curve()
    write_lipids()
    write_cities()
    write_three_classes()

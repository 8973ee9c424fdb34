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
    write(name, "xyz", ([f"{value:.4f}" for value in row] for row in np.transpose(coordinates)))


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


if __name__ == "__main__":
    write_helix()
    write_surface()
    write_marks()

"""Reads time zones that are written in letters, as in `GMT+1` and `EST`."""

import polars as pl

# As RFC 2822 and Java read them. IST is absent, since India, Ireland and Israel share it.
HOURS_EAST = {
    "Z": 0, "UT": 0, "UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "CEST": 2,
    "EET": 2, "EEST": 3, "MSK": 3, "SAST": 2, "HKT": 8, "SGT": 8, "AWST": 8, "JST": 9, "KST": 9,
    "ACST": 9.5, "ACDT": 10.5, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13, "BRT": -3,
    "EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7,
    "AKST": -9, "AKDT": -8, "HST": -10,
}  # fmt: skip
ZONE = rf" ({'|'.join(HOURS_EAST)}|[A-Z]{{2,3}}T)(?:([-+−])([01]?[0-9])(?::?([0-5][0-9]))?)?"


def without_zone(cell: pl.Expr) -> pl.Expr:
    """Remove the zone from the end of each time."""
    return cell.str.replace(f"{ZONE}$", "")


def utc_offset(cell: pl.Expr) -> pl.Expr:
    """Give the duration by which each time is ahead of UTC; none for an unknown zone."""
    parts = cell.str.extract_groups(f"{ZONE}$").struct
    minutes_east = {name: round(60 * hours) for name, hours in HOURS_EAST.items()}
    named = parts[0].replace_strict(minutes_east, default=0, return_dtype=pl.Int64)
    sign = pl.when(parts[1] == "+").then(1).otherwise(-1)
    minutes = 60 * parts[2].cast(pl.Int64).fill_null(0) + parts[3].cast(pl.Int64).fill_null(0)
    return pl.duration(minutes=named + sign * minutes)


def describe_abbreviations(cells: pl.Series) -> list[str]:
    """Say how each was taken, as in `CST as UTC-6`, since some have other meanings too."""
    return [f"{name} as UTC{HOURS_EAST[name]:+g}" for name in _names(cells) if HOURS_EAST.get(name)]


def unknown_abbreviations(cells: pl.Series) -> list[str]:
    """Return the abbreviations in these times whose offset from UTC is not known."""
    return [name for name in _names(cells) if name not in HOURS_EAST]


def _names(cells: pl.Series) -> list[str]:
    return sorted(cells.str.extract(f"{ZONE}$").drop_nulls().unique())

"""Pads text that holds the lower triangle of a matrix, in which each line has one more cell."""

import re
from dataclasses import dataclass

_FEWEST_LINES = 4
_MOST_BYTES = 2**24  # ample for the thousand objects that an analysis takes
_NUMBER = re.compile(rb"\s*[-+]?(\d+[.,]?\d*|\.\d+)([eE][-+]?\d+)?\**\s*")


@dataclass(frozen=True)
class PaddedTriangle:
    """The text of a triangle, with as many cells in each line."""

    text: bytes
    separator: str
    has_headings: bool


def padded_triangle(text: bytes) -> PaddedTriangle | None:
    """Return the text with its short lines padded, or None if it is no such triangle."""
    if len(text) > _MOST_BYTES:
        return None
    head = text.lstrip(b"\r\n").split(b"\n", _FEWEST_LINES)[:_FEWEST_LINES]
    if len(head) < _FEWEST_LINES:
        return None
    for separator in ("\t", ";", ",", " "):
        if not _is_a_staircase(_cells(head[1:], separator)):
            continue
        rows = _cells([line for line in text.splitlines() if line.strip()], separator)
        has_headings = not _is_a_staircase(rows)
        body = rows[1:] if has_headings else rows
        if len(body[0]) > 2 or not _is_a_staircase(body):
            continue
        if has_headings and len(rows[0]) < len(body):  # a title, which the usual reading skips
            continue
        if len(rows[0]) == 1 and not _NUMBER.fullmatch(rows[0][0]):
            # With no diagonal either, only matching headings tell it from subjects who join late.
            rows.insert(0, [b"", *(row[0] for row in rows[:-1])])
            has_headings = True
        width = max(len(rows[0]), len(rows[-1]))
        joint = "\t" if separator == " " else separator  # a run of spaces would be one separator
        lines = (joint.encode().join([*row, *[b""] * (width - len(row))]) for row in rows)
        return PaddedTriangle(b"\n".join(lines), joint, has_headings)
    return None


def _cells(lines: list[bytes], separator: str) -> list[list[bytes]]:
    if separator == " ":
        return [line.split() for line in lines]
    return [line.rstrip(b"\r").split(separator.encode()) for line in lines]


def _is_a_staircase(rows: list[list[bytes]]) -> bool:
    """Say whether the rows grow by one number each, after a first cell that may be a name."""
    return all(
        len(row) == length and all(map(_NUMBER.fullmatch, row[1:]))
        for length, row in enumerate(rows, start=len(rows[0]))
    )

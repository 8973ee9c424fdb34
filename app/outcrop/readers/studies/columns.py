"""Stacks the columns that have one name in several files, and reconciles what they mean."""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from outcrop import phrases
from outcrop.readers.options import Note
from outcrop.table import CategoryColumn, Column, Kind, NumberColumn, TextColumn
from outcrop.table.building import are_categories, as_categories, categories, natural_order
from outcrop.table.formatting import format_number
from outcrop.table.metadata import NO_META, ColumnMeta, DetectionLimits
from outcrop.table.taking import MISSING_VALUES

Pieces = Mapping[str, Column]
"""The column of each file that has values in it, by the file's name."""


def stacked_column(
    pieces: Pieces, n_rows: Mapping[str, int], kinds: Mapping[str, Kind]
) -> tuple[Column, list[Note]]:
    """Return one column with the rows of every file in `n_rows`, and notes on what differed.

    The rows of a file that has no piece are missing. `kinds` is what each file holds by itself.
    """
    # An empty column says nothing of its kind.
    pieces = {file: own for file, own in pieces.items() if not own.is_empty} or pieces
    first = next(iter(pieces.values()))
    meta, notes = _shared_meta(first.name, pieces)
    column: Column
    if {own.kind for own in pieces.values()} in ({"number"}, {"date"}):
        values = {file: own.values for file, own in pieces.items()}
        cells = _concatenated(values, n_rows, MISSING_VALUES[first.kind])
        meta = replace(meta, limits=_stacked_limits(pieces, n_rows))
        column = replace(first, values=cells, meta=meta)
        if isinstance(column, NumberColumn):
            digits = max(own.digits for own in pieces.values() if isinstance(own, NumberColumn))
            column = replace(column, digits=digits)
    else:
        column = _stacked_labels(pieces, n_rows, meta)
        notes += _notes_on_labels(column, pieces, kinds)
    return (replace(column, meta=NO_META) if column.meta == NO_META else column), notes


def _concatenated(
    arrays: Mapping[str, NDArray[Any]], n_rows: Mapping[str, int], blank: object
) -> NDArray[Any]:
    filler = np.array(blank, dtype=next(iter(arrays.values())).dtype)
    return np.concatenate(
        [
            arrays[file] if file in arrays else np.broadcast_to(filler, n)
            for file, n in n_rows.items()
        ]
    )


def _stacked_limits(pieces: Pieces, n_rows: Mapping[str, int]) -> DetectionLimits | None:
    limits = {file: own.meta.limits for file, own in pieces.items() if own.meta.limits is not None}
    if not limits:
        return None
    return DetectionLimits(
        _concatenated({file: own.sides for file, own in limits.items()}, n_rows, 0),
        _concatenated({file: own.bounds for file, own in limits.items()}, n_rows, np.nan),
    )


def _shared_meta(name: str, pieces: Pieces) -> tuple[ColumnMeta, list[Note]]:
    """Keep what any file says of a column and no other contradicts. Of labels, keep the first."""
    metas = [own.meta for own in pieces.values()]
    labels = _files_by({file: own.label and f"“{own.label}”" for file, own in pieces.items()})
    units = _files_by({file: own.unit for file, own in pieces.items()})
    level_labels, disputed = _agreed([meta.level_labels for meta in metas])
    level_codes, _ = _agreed([meta.level_codes for meta in metas])
    scales = {meta.scale for meta in metas} - {NO_META.scale}
    steps = {meta.step for meta in metas}
    meta = ColumnMeta(
        label=next((meta.label for meta in metas if meta.label), ""),
        unit=min(units) if len(units) == 1 else "",
        level_labels=level_labels,
        level_codes=level_codes if len({*level_codes.values()}) == len(level_codes) else {},
        scale=scales.pop() if len(scales) == 1 else NO_META.scale,
        step=steps.pop() if len(steps) == 1 else None,
        role=next((meta.role for meta in metas if meta.role), None),
    )
    name = phrases.quoted(name)
    texts = []
    if len(units) > 1:
        texts.append(f"The unit of {name} is {_contrasted(units)}. No value was converted.")
    if len(labels) > 1:
        texts.append(f"The label of {name} is {_contrasted(labels)}. The first was kept.")
    if disputed:
        texts.append(
            f"In {name}, the files differ on what is meant by {phrases.listed(disputed, 4)}. "
            "Those labels were dropped."
        )
    return meta, list(map(Note, texts))


def _agreed(mappings: list[Mapping[str, Any]]) -> tuple[dict[str, Any], list[str]]:
    """Return the items on which no two mappings disagree, and the keys of the others."""
    values: defaultdict[str, set[Hashable]] = defaultdict(set)
    for mapping in mappings:
        for key, value in mapping.items():
            values[key].add(value)
    disputed = [key for key, own in values.items() if len(own) > 1]
    return {key: own.pop() for key, own in values.items() if len(own) == 1}, disputed


def _files_by(traits: Mapping[str, str]) -> dict[str, list[str]]:
    """Group files by their traits, leaving out any whose trait is empty."""
    groups: dict[str, list[str]] = {}
    for file, trait in traits.items():
        if trait:
            groups.setdefault(trait, []).append(file)
    return groups


def _contrasted(groups: Mapping[str, list[str]]) -> str:
    first, *others = (f"{words} in {phrases.named(files, 3)}" for words, files in groups.items())
    return f"{first}, but {phrases.listed(others, 3)}"


def _stacked_labels(pieces: Pieces, n_rows: Mapping[str, int], meta: ColumnMeta) -> Column:
    """Stack columns as labels, which loses no cell whatever their kinds."""
    level_of_code = {format_number(code): level for level, code in meta.level_codes.items()}
    coded = {file: _as_levels(own, level_of_code) for file, own in pieces.items()}
    levels, is_ordered = _shared_levels(list(coded.values()), meta.level_codes)
    place_of = {level: place for place, level in enumerate(levels)}
    codes = {
        file: np.array([*map(place_of.get, own.levels), -1], dtype=np.int32)[own.values]
        for file, own in coded.items()
    }
    values = _concatenated(codes, n_rows, -1)
    name = next(iter(pieces.values())).name
    meta = replace(meta, is_ordered=is_ordered, scale=NO_META.scale, step=None)
    has_only_categories = all(own.kind == "category" for own in pieces.values())
    n_present = int(np.count_nonzero(values >= 0))
    if has_only_categories or is_ordered or are_categories(len(levels), n_present):
        return CategoryColumn(name, values, levels, meta=meta)
    return TextColumn(name, np.array([*levels, None], dtype=object)[values], meta=meta)


def _as_levels(column: Column, level_of_code: Mapping[str, str]) -> CategoryColumn:
    """Spell each cell as a level. A number gets the label that another file has for it."""
    if column.meta.limits is not None:
        cells = [column.format_cell(row) or None for row in range(len(column))]
        return categories(column.name, cells)
    coded = as_categories(column)
    if column.kind != "number":
        return coded
    return replace(coded, levels=tuple(level_of_code.get(level, level) for level in coded.levels))


def _shared_levels(
    columns: list[CategoryColumn], codes: Mapping[str, float]
) -> tuple[tuple[str, ...], bool]:
    """Return every level, in the files' order if they agree on one, and whether it ranks them."""
    every = {level for own in columns for level in own.levels}
    ranked = [own.levels for own in columns if own.is_ordered]
    candidates = [own for own in ranked if len(own) == len(every)]
    if every <= codes.keys():
        candidates.append(tuple(sorted(every, key=codes.__getitem__)))
    for levels in candidates:
        place_of = {level: place for place, level in enumerate(levels)}
        if all(place_of[low] < place_of[high] for own in ranked for low, high in pairwise(own)):
            return levels, bool(ranked)
    declared = (own.levels for own in columns if len(own.levels) == len(every))
    return next(declared, None) or tuple(sorted(every, key=natural_order)), False


def _notes_on_labels(column: Column, pieces: Pieces, kinds: Mapping[str, Kind]) -> list[Note]:
    name = phrases.quoted(column.name)
    quantities = {file: kinds[file] for file in pieces if kinds[file] in ("number", "date")}
    contents = _files_by(
        {file: phrases.KINDS[kinds[file]] if file in quantities else "labels" for file in pieces}
    )
    notes = []
    if len(contents) > 1:
        kind = next(iter(quantities.values()))
        text = f"{name} holds {_contrasted(contents)}. All were read as labels."
        notes.append(Note(text, f"Read as {phrases.KINDS[kind]}", {"kinds": {column.name: kind}}))
    if not column.is_ordered and any(own.is_ordered for own in pieces.values()):
        notes.append(Note(f"The files do not agree on the order of {name}, so it has none."))
    if all(own.kind == "category" for own in pieces.values()):
        shared = set.intersection(*(set(own.levels) for own in pieces.values()))
        # With no level in common, the column names something of each file's own, such as its site.
        if shared and (rare := [level for level in column.levels if level not in shared]):
            notes.append(Note(f"In {name}, not every file has {phrases.named(rare)}."))
    return notes

"""Puts on one scale a column that mixes fractions with percentages."""

import numpy as np
import polars as pl

from outcrop import phrases
from outcrop.readers.options import Note, note_offering_text


def on_one_scale(
    name: str, values: pl.Series, parsed: pl.Series, *, are_fractions: bool
) -> tuple[pl.Series, list[Note]]:
    """Read 13% as 0.13 if the numbers beside it are fractions; otherwise it stays 13.

    `are_fractions` says that the file declares them so.
    """
    has_sign = values.str.contains("%", literal=True).fill_null(False) & parsed.is_not_null()
    if not has_sign.any():
        return parsed, []
    bare = parsed.filter(~has_sign).drop_nulls().to_numpy()
    signed = parsed.filter(has_sign).to_numpy()
    sizes = np.abs(bare[bare != 0])
    look_like_fractions = (
        len(sizes) >= max(len(signed) / 10, 2)
        and sizes.min() < 1
        and sizes.max() <= 1
        and np.median(np.abs(signed)) > 10 * np.median(sizes)
    )
    if not (are_fractions or look_like_fractions):
        return parsed, []
    text = (
        f"{phrases.counted(len(signed), 'percentage')} among the fractions of "
        f"{phrases.quoted(name)} took their scale, on which 50% is 0.5."
    )
    scaled = parsed.scatter(has_sign.arg_true(), signed / 100)
    return scaled, [note_offering_text(text, [name])]

"""Limits the size of a table. Readers check before they take the memory."""

from outcrop.errors import OutcropError

MOST_ROWS = 50_000_000
MOST_COLUMNS = 1_000_000
MOST_CELLS = 500_000_000
MOST_BYTES = 8 * 2**30
"""Of a file, or of what it unpacks to."""
MOST_PIXELS = 80_000_000
MOST_SPARSE_CELLS = 20_000_000
"""The area of a table that is mostly empty, since an empty cell takes memory too."""
MOST_CELLS_PER_BYTE = 100
"""Of text, once past `MOST_SPARSE_CELLS`. Real sparse ARFF files have about 20."""
MOST_PACKING = 250
"""How many times its own size an archive may unpack to, once past `HARMLESS_BYTES`."""
HARMLESS_BYTES = 128 * 2**20


def check_shape(n_rows: int, n_columns: int) -> None:
    """Raise if a full table of this shape is beyond the limits."""
    check_counts(n_rows, n_columns, n_rows * n_columns)


def check_sparse_shape(n_rows: int, n_columns: int, n_bytes: int) -> None:
    """Check a table whose text, of `n_bytes`, need not spell out every cell."""
    check_shape(n_rows, n_columns)
    most = max(MOST_SPARSE_CELLS, MOST_CELLS_PER_BYTE * n_bytes)
    if n_rows * n_columns > most:
        raise OutcropError(
            f"The table is too large for so little content: {n_rows:,} rows of {n_columns:,} "
            f"columns, nearly all empty or zero, and the limit is {most:,} cells. "
            "Save fewer of its columns and open that."
        )


def check_counts(n_rows: int, n_columns: int, n_cells: int) -> None:
    """Raise if the number of rows, columns or cells is beyond its limit."""
    for count, most, noun in [
        (n_rows, MOST_ROWS, "rows"),
        (n_columns, MOST_COLUMNS, "columns"),
        (n_cells, MOST_CELLS, "cells"),
    ]:
        if count > most:
            raise OutcropError(
                f"The table is too large: it has at least {count:,} {noun}, and the limit is "
                f"{most:,}. Save a part of it and open that."
            )


def check_bytes(n_bytes: int) -> None:
    """Raise if a file of this size is beyond the limit."""
    if n_bytes > MOST_BYTES:
        raise OutcropError(
            f"It is too large: {n_bytes / 2**30:,.1f} GiB, and the limit is "
            f"{MOST_BYTES / 2**30:g} GiB. Save a part of it and open that."
        )


def check_unpacking(n_packed: int, n_unpacked: int) -> None:
    """Raise if so few packed bytes should not unpack to so many."""
    if n_unpacked > max(HARMLESS_BYTES, MOST_PACKING * n_packed):
        raise OutcropError(
            f"It unpacks to over {n_unpacked / 2**20:,.0f} MiB, beyond the limit of "
            f"{MOST_PACKING} times its own size. If you trust it, unpack it or save it as CSV."
        )
    check_bytes(n_unpacked)

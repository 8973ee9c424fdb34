"""The endings of the names of files that hold tables or pictures, in lower case."""

CYTOMETRY_ENDINGS = (".fcs", ".lmd")
AMBIGUOUS_ENDINGS = (".txt", ".dat", ".data", ".gz", ".bz2", ".xz", ".zip")
"""Those of files that often hold something other than a table."""
TABLE_ENDINGS = (
    *(".csv", ".tsv", ".tab", ".xlsx", ".xlsm", ".xls", ".ods", ".parquet", ".pq", ".arff"),
    *(".sav", ".zsav", ".por", ".dta", ".sas7bdat", ".xpt", ".db2"),
    *CYTOMETRY_ENDINGS,
    *AMBIGUOUS_ENDINGS,
)
PICTURE_ENDINGS = (
    *(".png", ".jpg", ".jpeg", ".tif", ".tiff", ".bmp", ".gif", ".webp"),
    *(".pgm", ".ppm", ".pnm"),
)

"""The public functions. Their names and arguments keep working in every later release."""

import warnings
from collections.abc import Iterable, Iterator, Mapping
from io import IOBase
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from outcrop.catalogue import ANALYSES
from outcrop.declaration.long_runs import LONG_SECONDS
from outcrop.errors import OutcropError, SlowWork
from outcrop.readers.options import DateOrder, Hidden, Merged, Options
from outcrop.readers.source import Source
from outcrop.readers.studies.listing import study_of
from outcrop.results.result import Result
from outcrop.runtime.progress import Progress
from outcrop.table import Kind, Table

if TYPE_CHECKING:
    from outcrop.project.project import Project

_SECONDS_WORTH_A_WARNING = 3 * LONG_SECONDS  # a script is watched less closely than the window


def read(
    path: str | PathLike[str] | Iterable[str | PathLike[str]],
    sheet: str | None = None,
    *,
    encoding: str | None = None,
    separator: str | None = None,
    quote: str | None = None,
    decimal: str | None = None,
    date_order: DateOrder | None = None,
    header_row: int | None = None,
    first_row: int | None = None,
    last_row: int | None = None,
    missing: Iterable[str] | None = None,
    kinds: Mapping[str, Kind] | None = None,
    hidden: Hidden | None = None,
    merged: Merged | None = None,
) -> Table:
    """Read a table from a file, a picture or a folder.

    A list of files, or a folder of tables, is stacked, with a first column "File" of their names.
    `table.notices` says what was assumed or left out. The keywords override what would be
    detected: see docs/files.md.
    """
    from outcrop.readers.opening import read_source  # loads polars, which takes a while

    if missing is not None:
        missing = (missing,) if isinstance(missing, str) else tuple(map(str, missing))
    options = Options(
        sheet=sheet,
        encoding=encoding,
        separator=separator,
        quote=quote,
        decimal=decimal,
        date_order=date_order,
        header_row=header_row,
        first_row=first_row,
        last_row=last_row,
        missing=missing,
        kinds=kinds or {},
        hidden=hidden,
        merged=merged,
    )
    if isinstance(path, list | tuple | Iterator) and not isinstance(path, IOBase):
        source = study_of(list(map(_as_path, path)))
    else:
        source = Source.of(_as_path(path))
    return read_source(source, options, Progress()).table


def open_project(path: str | PathLike[str]) -> "Project":
    """Open a saved project, which has `.table` and a list of `.results`. Nothing is recomputed."""
    from outcrop.project.storage.file import load_project

    return load_project(_as_path(path), Progress())


def _as_path(path: object) -> Path:
    if not isinstance(path, str | PathLike):
        raise OutcropError(f"Expected the path of a file, not a {type(path).__name__}.")
    return Path(path).expanduser()


def explore(
    table: Table, columns: Iterable[str] | None = None, seed: int = 0, **settings: Any
) -> Result:
    """Run the other analyses, and give about ten findings, with the discoveries first.

    Problems in the data are in `notices`. docs/explore.md says what is tried.
    """
    return ANALYSES["explore"].run(table, columns, settings, seed)


def find_regions(
    table: Table, columns: Iterable[str] | None = None, seed: int = 0, **settings: Any
) -> Result:
    """Find boxes in which the rows are unusually dense.

    Up to five columns of numbers or dates are compared with an even spread. More, or categories,
    are compared with unrelated columns. The settings, such as `by`, are in docs/regions.md.
    """
    return ANALYSES["regions"].run(table, columns, settings, seed)


def find_peaks(
    table: Table, columns: Iterable[str] | None = None, seed: int = 0, **settings: Any
) -> Result:
    """Find the bumps in the density of the rows, and test whether each is more than chance.

    `columns` names up to 30 columns of numbers or dates; None takes the numbers.
    The settings, such as `n_neighbours` and `edges`, are in docs/peaks.md.
    """
    return ANALYSES["peaks"].run(table, columns, settings, seed, _warning_of_a_long_run())


def _warning_of_a_long_run() -> Progress:
    """Return a progress that gives one `UserWarning`. In many columns Peaks can take hours."""
    has_warned = False

    def warn(warning: SlowWork) -> None:
        nonlocal has_warned
        if warning.seconds > _SECONDS_WORTH_A_WARNING and not has_warned:
            has_warned = True
            warnings.warn(warning, stacklevel=1)

    return Progress(warn=warn)


def find_bursts(
    table: Table, columns: Iterable[str] | None = None, seed: int = 0, **settings: Any
) -> Result:
    """Find where and when more rows came than usual, and test whether each burst is chance.

    `columns` names two coordinates and a time, a category and a time, or a time alone; None takes
    the table's place and time. The settings are `magnitude`, `place_names`, `within`,
    `most_bursts` and `significance`, which docs/bursts.md explains.
    """
    return ANALYSES["bursts"].run(table, columns, settings, seed)


def find_clusters(
    table: Table, columns: Iterable[str] | None = None, seed: int = 0, **settings: Any
) -> Result:
    """Divide the rows into clusters by least squares, and say which columns do it.

    `columns` may be numbers, dates and categories; None takes the numbers and categories.
    The settings, such as `n_clusters` and `method`, are in docs/clusters.md.
    """
    return ANALYSES["clusters"].run(table, columns, settings, seed)


def compare_groups(
    table: Table, columns: Iterable[str] | None = None, seed: int = 0, **settings: Any
) -> Result:
    """Compare the groups of the column `by` in each of `columns`, with a finding for each.

    `tables["Summary"]` has them side by side. For a time to an event, name the column `outcome`,
    its value `event` and the column `follow_up`; `risk_at` is the time of the risk. `rows` compares
    some rows with the rest, in place of `by`. `averages` is "auto", "mean" or "median", and
    `significance` is 0.05. docs/compare.md has more.
    """
    return ANALYSES["compare"].run(table, columns, settings, seed)


def describe(
    table: Table, columns: Iterable[str] | None = None, seed: int = 0, **settings: Any
) -> Result:
    """Find a short rule for the `rows` given, or for each category of the column `by`.

    `columns` are those that a rule may use. The other settings are in docs/describe.md.
    """
    return ANALYSES["describe"].run(table, columns, settings, seed)


def find_subgroups(
    table: Table, columns: Iterable[str] | None = None, seed: int = 0, **settings: Any
) -> Result:
    """Find short rules for the rows in which the column `outcome` is unusually high or low.

    `event` names the value that counts, and `follow_up` the time until it. `columns` are those
    that a rule may use. The other settings are `risk_at`, `direction`, `most_terms`, `fewest_rows`,
    `most_subgroups`, `keep_copies` and `significance`; see docs/subgroups.md.
    """
    return ANALYSES["subgroups"].run(table, columns, settings, seed)


def find_unusual(
    table: Table, columns: Iterable[str] | None = None, seed: int = 0, **settings: Any
) -> Result:
    """Rank the rows by how unlike the rest they are, and name the columns responsible.

    `columns` may be of any kind, with missing cells. `tables["Scores"]` has every row's score. The
    settings are `n_described`, `n_neighbours` and `log_scales`; see docs/unusual.md.
    """
    return ANALYSES["unusual"].run(table, columns, settings, seed)


def find_classes(
    table: Table, columns: Iterable[str] | None = None, seed: int = 0, **settings: Any
) -> Result:
    """Divide the rows into the most probable classes, and test for gaps between them.

    `columns` may be of any kind, with missing cells; None takes the numbers and categories.
    The settings, such as `n_classes` and `model`, are in docs/classes.md.
    """
    return ANALYSES["classes"].run(table, columns, settings, seed)


def fit_manifold(
    table: Table, columns: Iterable[str] | None = None, seed: int = 0, **settings: Any
) -> Result:
    """Give each row a few coordinates along curves that follow the data, and a way back.

    `columns` are numbers. The settings, such as `n_components`, are in docs/manifold.md.
    """
    return ANALYSES["manifold"].run(table, columns, settings, seed)


def analyse_crosstab(
    table: Table, columns: Iterable[str] | None = None, seed: int = 0, **settings: Any
) -> Result:
    """Find the categories that go together, and merge those that are alike.

    The table is a ready one of counts or flows, or `columns` names two to cross.
    The settings, such as `weigh_by`, are in docs/crosstab.md.
    """
    return ANALYSES["crosstab"].run(table, columns, settings, seed)


def decompose(
    table: Table | str | PathLike[str],
    columns: Iterable[str] | None = None,
    seed: int = 0,
    **settings: Any,
) -> Result:
    """Describe a column of numbers, or the picture at a path, by a few flat pieces.

    With `method="free"`, a table is split by rows and columns together, into blocks. The other
    settings, such as `n_pieces`, are in docs/multiresolution.md.
    """
    table = read(table) if isinstance(table, str | PathLike) else table
    return ANALYSES["multiresolution"].run(table, columns, settings, seed)

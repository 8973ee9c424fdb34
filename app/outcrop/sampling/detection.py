"""Finding the subjects, the time and the place on which a table's rows depend.

A candidate counts only if the other columns show it: rows of one subject, or rows that are near in
time or place, must be more alike than chance allows.
"""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from outcrop.sampling import candidates
from outcrop.sampling.repeats import copied_records
from outcrop.sampling.structure import FEW_SUBJECTS, Sampling, k_d_order, places_of, subject_codes
from outcrop.table import CategoryColumn, Column, QuantityColumn, Table
from outcrop.table.arrays import Floats, Integers
from outcrop.table.design import Design
from outcrop.table.identifiers import is_identifier
from outcrop.table.pixels import ChannelColumn, PixelColumn

_MOST_ROWS = 10_000
_MOST_COLUMNS = 60
_LEAST_Z = 3
# The product of two columns' lag-one correlations, under which a test of the pair is hardly off.
_LEAST_PRODUCT = 0.02
_FEWEST_SUBJECTS = 4  # two or three levels are groups to be compared, whatever their name
_MANY_SUBJECTS = 20
_FEWEST_TIMES = 20  # a few years or rounds are groups too
_LEAST_SHARE_OF_A_GRID = 0.5  # of the pairs of a series and a time, for a table to be a panel
_NEARLY_ALL = 0.95

_SAMPLINGS: WeakKeyDictionary[Table, Sampling] = WeakKeyDictionary()


def sampling_of(table: Table) -> Sampling:
    """Return a table's sampling, by its design and, for what that leaves unsaid, by detection."""
    if table not in _SAMPLINGS:
        _SAMPLINGS[table] = _sampling_of(table)
    return _SAMPLINGS[table]


def known_sampling_of(table: Table) -> Sampling | None:
    """Return a table's sampling if it has been worked out already. This never takes long."""
    return _SAMPLINGS.get(table)


def _sampling_of(table: Table) -> Sampling:
    design = table.design
    has_pictures = any(isinstance(own, PixelColumn | ChannelColumn) for own in table.columns)
    if has_pictures or table.n_rows < 2 * _FEWEST_SUBJECTS:
        return Sampling.of(table, design)
    sample = _sample_of(table)
    identifiers = _dependent_identifiers(sample)
    if not design.is_complete:
        design = _completed(design, table, sample, identifiers)
    sampling = Sampling.of(table, design)
    if table.design.says_how_rows_depend:
        sampling = replace(sampling, overlooked=_overlooked(design, sample, identifiers))
    if design.independent:
        return sampling
    if design.subject:
        subject = sample[design.subject]
        return replace(
            sampling,
            subject_noun=candidates.subject_noun(subject),
            obstacle=_crossing(subject, identifiers),
        )
    records = copied_records([c for c in table.columns if _is_data(c)])
    if records is None or not sampling.is_independent:
        return sampling
    return replace(sampling, subjects=records, subject_noun="distinct record").normalised()


def _completed(given: Design, table: Table, sample: Table, identifiers: Sequence[Column]) -> Design:
    """Add to a design the subject, time and place that it lacks and that the table shows."""
    free = sample.with_columns(own for own in sample.columns if own.name not in given.columns)
    place = given.place or candidates.coordinates_in(free)
    if place and not given.place and not _is_a_field(table, place):
        place = None
    others = (column for column in free.columns if column.name not in (place or ()))
    clocks = [sample[given.time]] if given.time else list(filter(candidates.could_be_time, others))
    subject: Column | None
    if given.subject:
        subject = sample[given.subject]
    else:
        subject = _subject_among([own for own in identifiers if own.name in free])
        subject = subject or _series_of_a_panel(sample, clocks)
    time = given.time
    if subject is not None:
        time = time or next((own.name for own in clocks if _orders_visits(own, subject)), None)
        could_be_an_area = not (time or given.subject)
        if could_be_an_area and place and _spans_places(subject, sample[place[0]]):
            subject = None  # it names an area, such as a state, which the place allows for
    if subject is None and not time:
        if place:  # a few dates of fieldwork only follow the survey's route
            clocks = [own for own in clocks if _n_distinct(own) > len(own) / 2]
        time = next((own.name for own in clocks if _is_a_series(table, own)), None)
    design = replace(
        given, subject=None if subject is None else subject.name, time=time, place=place
    )
    added = tuple(part for part in design.parts if part not in given.parts)
    if given.says_how_rows_depend:
        return replace(design, added_parts=added)
    return replace(design, is_detected=bool(added))


def _spans_places(subject: Column, coordinate: Column) -> bool:
    """Say whether a subject has more than two places on average."""
    return _n_pairs(subject, coordinate) > 2 * _n_distinct(subject)


def _overlooked(design: Design, sample: Table, identifiers: Sequence[Column]) -> Design | None:
    """Return what is detected but not in a design. It reads only the sample, so is never slow."""
    found = _completed(Design(), sample, sample, identifiers)
    subject = found.subject
    if subject and design.subject:  # a coarser subject, such as a pupil's school, allows for it
        n_pairs = _n_pairs(sample[subject], sample[design.subject])
        subject = subject if _NEARLY_ALL * n_pairs > _n_distinct(sample[subject]) else None
    ignored = Design(
        subject=subject,
        time=None if design.time or found.subject else found.time,
        place=None if design.place else found.place,
    )
    if ignored.parts:
        return ignored
    if design.independent and copied_records(list(filter(_is_data, sample.columns))) is not None:
        return ignored
    return None


def _sample_of(table: Table) -> Table:
    """Take the first rows, which keep a subject's visits together, and others from all over."""
    others = table.with_columns(c for c in table.columns if c.name != table.design.case_weights)
    if table.n_rows <= _MOST_ROWS:
        return others
    half = _MOST_ROWS // 2
    spread = np.linspace(half, table.n_rows - 1, half).astype(np.int64)
    return others.take(np.concatenate([np.arange(half), spread]))


def _dependent_identifiers(table: Table) -> list[Column]:
    """Return the identifiers that repeat, and by which some other column differs."""
    repeating = [
        column
        for column in table.columns
        if candidates.could_be_subject(column)
        and _FEWEST_SUBJECTS <= _n_distinct(column) < _NEARLY_ALL * (len(column) - column.n_missing)
    ]
    if not repeating:
        return []
    scores = _scores(table, without=[column.name for column in repeating])
    return [column for column in repeating if _differ_by_subject(scores, column)]


def _subject_among(identifiers: Sequence[Column]) -> Column | None:
    """Choose the coarsest that has many subjects, such as schools over pupils; else the finest."""
    named = [column for column in identifiers if column.meta.role != "file"] or identifiers
    if many := [column for column in named if _n_distinct(column) >= _MANY_SUBJECTS]:
        return min(many, key=_n_distinct)
    return max(named, key=_n_distinct, default=None)


def _crossing(subject: Column, identifiers: Sequence[Column]) -> str:
    """Say that the rows also depend on an identifier that cuts across the subjects, if they do."""
    n_subjects = _n_distinct(subject)
    for other in identifiers:
        if other.meta.role == "file" or _n_distinct(other) < FEW_SUBJECTS:
            continue
        if _NEARLY_ALL * _n_pairs(subject, other) > 1.5 * max(n_subjects, _n_distinct(other)):
            return (
                f"the rows depend on both {subject.title} and {other.title}, "
                "which cut across each other"
            )
    return ""


def _series_of_a_panel(table: Table, clocks: Sequence[Column]) -> Column | None:
    """Find a column of any name, such as `City`, whose levels each have one row for each time."""
    for clock in clocks:
        n_times = _n_distinct(clock)
        if not 2 <= n_times <= table.n_rows / 2:
            continue
        for column in table.columns:
            if not candidates.could_name_a_series(column):
                continue
            fills_a_grid = table.n_rows >= _LEAST_SHARE_OF_A_GRID * n_times * _n_distinct(column)
            if fills_a_grid and _n_pairs(column, clock) == table.n_rows:
                sampling = Sampling.of(table, Design(subject=column.name, time=clock.name))
                scores = _scores(table, without=[column.name, clock.name])
                if _are_autocorrelated(scores[:, sampling.time_order]):
                    return column
    return None


def _orders_visits(clock: Column, subject: Column) -> bool:
    """Say whether a time differs between a subject's rows, and is no measurement made at each."""
    assert isinstance(clock, QuantityColumn)
    if _n_pairs(subject, clock) < _NEARLY_ALL * len(subject) - clock.n_missing:
        return False
    codes = subject_codes(subject)
    order = np.argsort(codes, kind="stable")
    with np.errstate(over="ignore", invalid="ignore"):
        steps = np.diff(clock.as_numbers()[order])[np.diff(codes[order]) == 0]
    is_in_order = np.count_nonzero(steps < 0) <= (1 - _NEARLY_ALL) * len(steps)
    is_shared = _n_distinct(clock) <= len(clock) / 2
    return bool(is_in_order) or is_shared or clock.kind == "date"


def _is_a_series(table: Table, clock: Column) -> bool:
    """Say whether the other columns are autocorrelated in the order of a time."""
    if _n_distinct(clock) < _FEWEST_TIMES or not candidates.is_a_clock(clock):
        return False
    column = table[clock.name]
    assert isinstance(column, QuantityColumn)
    times = column.as_numbers()
    # Ties are shuffled, or the order of the file would pass for that of time.
    rows = np.random.default_rng(0).permutation(_lowest(times))
    rows = rows[np.argsort(times[rows], kind="stable")]
    return _are_autocorrelated(_scores(table.take(rows), without=[clock.name]))


def _is_a_field(table: Table, place: tuple[str, str]) -> bool:
    """Say whether the other columns are autocorrelated between neighbouring places."""
    places = places_of(table, place)
    is_known = ~(table[place[0]].missing() | table[place[1]].missing())
    distances = np.abs(places - places[len(places) // 2]).max(axis=1)
    rows = np.random.default_rng(0).permutation(_lowest(np.where(is_known, distances, np.nan)))
    if len(rows) < _FEWEST_TIMES:
        return False
    rows = rows[k_d_order(places[rows])]
    return _are_autocorrelated(_scores(table.take(rows), without=place))


def _lowest(values: Floats) -> Integers:
    """Return the rows with the lowest values. A random sample would lose the nearest neighbours."""
    rows = np.flatnonzero(np.isfinite(values))
    if len(rows) <= _MOST_ROWS:
        return rows
    return rows[np.argpartition(values[rows], _MOST_ROWS)[:_MOST_ROWS]]


def _are_autocorrelated(scores: Floats) -> bool:
    """Say whether two columns have a lag-one autocorrelation. With only one, tests still hold."""
    if len(scores) < 2:
        return False
    products = scores[:, 1:] * scores[:, :-1]
    sums = products.sum(axis=1)
    z = sums / np.sqrt((products**2).sum(axis=1) + 1e-300)
    correlations = np.sort(np.where(z > _LEAST_Z, sums / (scores**2).sum(axis=1), 0))
    return bool(correlations[-1] * correlations[-2] > _LEAST_PRODUCT)


def _differ_by_subject(scores: Floats, subject: Column) -> bool:
    """Say whether any column differs between the subjects, by the analysis of variance."""
    is_known = ~subject.missing()
    _, codes, sizes = np.unique(
        subject_codes(subject)[is_known], return_inverse=True, return_counts=True
    )
    df_between = len(sizes) - 1
    df_within = len(codes) - len(sizes)
    # Among many columns, one would pass by luck.
    least_z = math.sqrt(_LEAST_Z**2 + 2 * math.log(max(len(scores), 1)))
    for own in scores[:, is_known]:
        deviations = own - own.mean()
        between = float((np.bincount(codes, deviations) ** 2 / sizes).sum())
        within = max(float(deviations @ deviations) - between, 1e-12)
        if _z_of_f(between / df_between / (within / df_within), df_between, df_within) > least_z:
            return True
    return False


def _z_of_f(f: float, df_between: int, df_within: int) -> float:
    """Convert an F ratio to a normal deviate, by Paulson's approximation."""
    a = 2 / (9 * df_between)
    b = 2 / (9 * df_within)
    root = math.cbrt(f)
    return ((1 - b) * root - (1 - a)) / math.sqrt(a + b * root**2)


def _scores(table: Table, without: Collection[str]) -> Floats:
    """Return centred ranks, or the indicator of the commonest level, as (n_columns, n_rows).

    Other clocks are left out, since they would depend on any time or file.
    """
    columns = [
        column
        for column in table.columns
        if column.name not in {*without, table.design.case_weights}
        and _is_data(column)
        and not (column.meta.made_by or candidates.could_be_time(column))
    ]
    spread = columns[:: len(columns) // _MOST_COLUMNS + 1]
    scores = [own for own in map(_score, spread) if own.any()]
    return np.array(scores).reshape(len(scores), table.n_rows)


def _score(column: Column) -> Floats:
    is_known = ~column.missing()
    if not is_known.any():
        return np.zeros(len(column))
    if isinstance(column, CategoryColumn) and not column.is_ordered:
        known = 1.0 * (column.values[is_known] == column.counts().argmax())
    else:
        _, inverse, counts = np.unique(
            column.values[is_known], return_inverse=True, return_counts=True
        )
        known = (counts.cumsum() - counts / 2)[inverse]
    scores = np.zeros(len(column))
    scores[is_known] = known - known.mean()
    return scores


def _is_data(column: Column) -> bool:
    return column.kind != "text" and column.meta.role != "file" and not is_identifier(column)


def _n_distinct(column: Column) -> int:
    return len(np.unique(subject_codes(column))) - column.n_missing


def _n_pairs(one: Column, other: Column) -> int:
    """Count the combinations of two columns that occur, in rows that have both."""
    is_known = ~(one.missing() | other.missing())
    return len(np.unique((subject_codes(one) * 2 * len(one) + subject_codes(other))[is_known]))

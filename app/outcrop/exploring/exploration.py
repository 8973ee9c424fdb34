"""The searches of one table. The quick ones come first, so that there is soon something to read."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from threading import Event

import numpy as np

from outcrop import phrases
from outcrop.declaration.analysis import Run
from outcrop.declaration.inputs import Inputs
from outcrop.errors import Cancelled
from outcrop.exploring.candidates import Candidate
from outcrop.exploring.cleaned_data import CleanedData
from outcrop.exploring.cleaning import cleaned
from outcrop.exploring.findings import FindingBuilder
from outcrop.exploring.merging import merged
from outcrop.exploring.parameters import ExploreParameters
from outcrop.exploring.ranking import ranked
from outcrop.exploring.roles import LABEL, MEASURE
from outcrop.exploring.searches.boxes import dense_boxes
from outcrop.exploring.searches.bursts import bursts
from outcrop.exploring.searches.classes import latent_classes
from outcrop.exploring.searches.contrasts import contrasts
from outcrop.exploring.searches.correlations import correlated_sets
from outcrop.exploring.searches.crosstabs import related_categories
from outcrop.exploring.searches.maps import two_dimensions
from outcrop.exploring.searches.outcome import differences, is_a_grouping, is_an_outcome, subgroups
from outcrop.exploring.searches.peaks import clumps
from outcrop.exploring.searches.unusual import unusual_rows
from outcrop.results.result import Interim
from outcrop.runtime.blas import one_blas_thread
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import both

_Show = Callable[[list[Candidate], list[str]], None]


@dataclass(frozen=True)
class _Search:
    """One search, with the test of whether a table has the columns that it needs."""

    name: str
    find: Callable[[CleanedData, Progress], list[Candidate]]
    applies_to: Callable[[CleanedData], object]
    is_tested: bool = True
    takes_all_columns: bool = False
    """If not, it gets only the shortlist of a wide table."""
    is_slow: bool = False
    """If so, it runs beside the others from the start."""
    has_a_best_so_far: bool = False
    """If not, stopping the run gives the search up."""
    cost: int = 1
    """Its part of the progress bar, against the others'."""


def _n_measures(data: CleanedData) -> int:
    return len(data.names_with_role(MEASURE))


_SEARCHES = [
    _Search("differences between the groups", differences, is_a_grouping, takes_all_columns=True),
    _Search("subgroups", subgroups, is_an_outcome, takes_all_columns=True),
    _Search("correlations", correlated_sets, lambda data: len(data.ranks) > 1),
    _Search("related categories", related_categories, lambda data: len(data.categorical) > 1),
    _Search(
        "differences between categories",
        contrasts,
        lambda data: data.names_with_role(LABEL) and _n_measures(data),
    ),
    _Search("bursts", bursts, lambda data: data.place_and_time, takes_all_columns=True),
    _Search("unusual rows", unusual_rows, _n_measures, is_tested=False, takes_all_columns=True),
    _Search("dense regions", dense_boxes, lambda data: len(data.roles) > 1),
    _Search("peaks", clumps, lambda data: _n_measures(data) > 1),
    _Search(
        "classes",
        latent_classes,
        lambda data: data.roles,
        is_slow=True,
        has_a_best_so_far=True,
        cost=10,
    ),
    _Search("a map", two_dimensions, _n_measures, is_tested=False, is_slow=True),
]


@dataclass(frozen=True, eq=False)
class Exploration:
    """All that was found, from which the cards can be chosen again without another search."""

    inputs: Inputs
    data: CleanedData
    builder: FindingBuilder
    candidates: list[Candidate]
    """They are merged, and cleared of repeats."""
    searched_for: list[str]
    """The names of the searches that were made."""
    was_stopped: bool
    """Whether the analyst stopped it before all were made."""

    @classmethod
    def of(cls, run: Run[ExploreParameters]) -> "Exploration":
        """Run each search that applies, with its p-values corrected for all the searches."""
        progress = run.progress
        progress.report(0, "Looking at the columns")
        data = cleaned(run)
        shortlisted = data.shortlisted()
        searches = [
            search
            for search in _SEARCHES
            if search.applies_to(data if search.takes_all_columns else shortlisted)
        ]
        n_searches = max(sum(search.is_tested for search in searches), 1)
        data = replace(data, n_searches=n_searches)
        builder = FindingBuilder(data)

        def show(candidates: list[Candidate], done: list[str]) -> None:
            if progress.watcher:
                so_far = builder.findings(ranked(merged(candidates, data), data))
                text = f"So far, Explore has looked for {phrases.listed(done)}."
                progress.watcher(Interim(text, None, [*so_far, *builder.problems]))

        candidates, done = _side_by_side(searches, data, progress, show)
        return cls(
            inputs=run.inputs,
            data=data,
            builder=builder,
            candidates=merged(candidates, data),
            searched_for=done,
            was_stopped=len(done) < len(searches),
        )


def _side_by_side(
    searches: list[_Search], data: CleanedData, progress: Progress, show: _Show
) -> tuple[list[Candidate], list[str]]:
    """Run the slow searches beside the quick ones, and return the candidates and what was done.

    More threads than two would only queue for the interpreter. A search that is stopped under way
    gives any best so far, but does not count as done. The first always ends.
    """
    shortlisted = data.shortlisted()
    quick_have_ended = Event()
    marks = np.cumsum([0, *(search.cost for search in searches)])
    marks = marks / marks[-1]

    def in_turn(are_slow: bool) -> tuple[list[Candidate], list[str]]:
        candidates = list[Candidate]()
        done = list[str]()
        shown = progress.once(quick_have_ended) if are_slow else progress
        for number, search in enumerate(searches):
            if search.is_slow != are_slow or (number and progress.settling):
                continue
            stage = shown.between(marks[number], marks[number + 1])
            stage = stage.as_one_activity(f"Looking for {search.name}")
            if number and not search.has_a_best_so_far:
                stage = stage.unless_settling()
            try:
                found = search.find(data if search.takes_all_columns else shortlisted, stage)
            except Cancelled:
                progress.check()  # unless the whole run was cancelled, it has only been stopped
                break
            candidates += found
            if number == 0 or not progress.settling:
                done.append(search.name)
            if (found or number == 0) and not (are_slow or progress.settling):
                show(candidates, done)
        if not are_slow:
            quick_have_ended.set()
        return candidates, done

    with one_blas_thread():
        (quick, quick_done), (slow, slow_done) = both(
            partial(in_turn, are_slow=False), partial(in_turn, are_slow=True), progress
        )
    return quick + slow, quick_done + slow_done

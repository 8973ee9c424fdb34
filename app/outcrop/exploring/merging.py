"""From all the candidates to the distinct ones: merged, and cleared of what others account for."""

from dataclasses import replace

from outcrop.exploring.candidates import Candidate
from outcrop.exploring.cleaned_data import CleanedData
from outcrop.exploring.null_model import NullModel
from outcrop.sampling.structure import FEW_SUBJECTS
from outcrop.sampling.wording import counted_subjects

_WEAK_CORRELATION = 0.3  # one dense box can make a correlation this large
_HANDFUL = 1 / 4  # of the subjects; in a study of six samples, a finding may well be of three
_GIVEN_BY_CORRELATIONS = "The correlations of its columns would put about as many rows there"
_ALWAYS_BUSY = "Some places are always busy, and the bursts say where more happened than usual"
# When several have the same rows, the card is of the kind that says most about them.
_FIRST_TO_ABSORB = {"subgroup": 0, "burst": 1, "class": 2}


def merged(candidates: list[Candidate], data: CleanedData) -> list[Candidate]:
    """Merge the candidates that have the same rows, and drop those that others explain."""
    judged = {own: _unless_built_in(own, data) for own in candidates}
    built_in = [after for before, after in judged.items() if after is not before]
    candidates = [_unless_of_a_handful(own, data) for own in candidates if judged[own] is own]
    candidates.sort(key=_precedence)
    classes = [candidate for candidate in candidates if candidate.kind == "class"]
    candidates = _with_same_rows_merged(candidates, data.n_rows)
    discoveries = [candidate for candidate in candidates if candidate.is_a_discovery]
    candidates = _without_repeats(candidates, discoveries, data)
    # A class comes back if the box into which it was merged has been dropped.
    returning = [own for own in classes if not own.expected]
    return _with_same_rows_merged([*candidates, *returning, *built_in], data.n_rows)


def _precedence(candidate: Candidate) -> tuple[bool, bool, int, float]:
    """Order candidates so that, of those with the same rows, the one to keep comes first."""
    by_kind = _FIRST_TO_ABSORB.get(candidate.kind, len(_FIRST_TO_ABSORB))
    return not candidate.confirmed, candidate.expected, by_kind, -candidate.weight


def _unless_built_in(candidate: Candidate, data: CleanedData) -> Candidate:
    """Mark a candidate as expected if the table's construction ties two of its columns together."""
    columns = set(candidate.columns)
    is_a_pair = candidate.is_a_relation and len(columns) == 2
    if not (is_a_pair or candidate.kind == "region"):
        return candidate
    verdicts = [
        f"That is how the table is built: {data.title(link.column)} {link.predicate(data.original)}"
        for link in data.links
        if not link.is_set_aside and {link.column, link.sources[0]} <= columns
    ]
    if data.place_and_time and {*data.place_and_time[:2]} <= columns:
        verdicts.append(_ALWAYS_BUSY)
    if not verdicts:
        return candidate
    return replace(candidate, evidence=candidate.evidence.as_expected(verdicts[0]))


def _unless_of_a_handful(candidate: Candidate, data: CleanedData) -> Candidate:
    """Withhold a candidate whose rows are of a few subjects among many, as it may be just them."""
    sampling = data.sampling
    count = sampling.count_subjects(candidate.rows) if candidate.confirmed else None
    if count is None or count >= FEW_SUBJECTS or count > _HANDFUL * sampling.n_subjects:
        return candidate
    reason = f"its rows are of only {counted_subjects(count, sampling)}"
    return replace(candidate, evidence=candidate.evidence.withheld(reason))


def _with_same_rows_merged(candidates: list[Candidate], n_rows: int) -> list[Candidate]:
    """Merge candidates that have much the same rows into the first of them."""
    kept: list[Candidate] = []
    for candidate in candidates:
        has_its_rows = candidate.matcher_of_rows(n_rows)
        for index, other in enumerate(kept):
            if _may_join(candidate, other) and has_its_rows(other):
                kept[index] = _with_methods_of(other, candidate)
                break
        else:
            kept.append(candidate)
    return kept


def _may_join(candidate: Candidate, other: Candidate) -> bool:
    """Only groups of rows merge. A confirmed link joins no box, which may yet prove expected."""
    if candidate.kind == "crosstab" and other.kind != "class":
        return other.kind == "region" and bool(other.selector) and not candidate.confirmed
    return bool(candidate.selector and other.selector)


def _without_repeats(
    candidates: list[Candidate], confirmed: list[Candidate], data: CleanedData
) -> list[Candidate]:
    """Drop each candidate that a broader, confirmed one accounts for.

    A box that the correlations explain, and that has no such card to join, is marked as expected.
    """
    classes = [candidate for candidate in confirmed if candidate.kind == "class"]
    relations = [candidate for candidate in confirmed if candidate.is_a_relation]
    asked_for = [own for own in confirmed if own.kind in ("subgroup", "difference")]
    null_model = NullModel(data, classes)
    surviving = {candidate: candidate for candidate in candidates}
    for candidate in candidates:
        columns = set(candidate.columns)
        broader = [
            other
            for other in relations
            if other is not candidate and other in surviving and _subsumes(other, candidate)
        ]
        if candidate.is_a_relation and data.outcome in columns:
            broader += [own for own in asked_for if {*own.columns, data.outcome} >= columns]
        elif candidate.kind == "contrast":
            # A class that matches a label has it after its own two columns.
            broader = [other for other in classes if candidate.columns[0] in other.columns[2:]]
        elif candidate.kind == "region" and not any(other.kind == "crosstab" for other in broader):
            broader = []
            if candidate.expected or null_model.explains(candidate):
                broader = _sharing_two_columns(candidate, [*relations, *classes]) or classes
                evidence = candidate.evidence.as_expected(_GIVEN_BY_CORRELATIONS)
                surviving[candidate] = replace(candidate, evidence=evidence)
        elif candidate.kind == "class" and candidate.expected:
            broader = _sharing_two_columns(candidate, relations)
        elif candidate.kind == "correlation" and null_model.explains(candidate):
            broader = classes
        elif candidate.kind == "correlation" and candidate.strength < _WEAK_CORRELATION:
            broader = [
                other
                for other in confirmed
                if other.kind == "region" and other in surviving and columns <= set(other.columns)
            ]
        if broader:
            first = broader[0]
            if first in surviving and first in relations and columns <= set(first.columns):
                surviving[first] = _with_methods_of(surviving[first], surviving[candidate])
            del surviving[candidate]
    return list(surviving.values())


def _sharing_two_columns(candidate: Candidate, others: list[Candidate]) -> list[Candidate]:
    return [other for other in others if len({*candidate.columns} & {*other.columns}) >= 2]


def _subsumes(relation: Candidate, candidate: Candidate) -> bool:
    """A crosstab subsumes every box in its columns, and a correlation every crosstab or map."""
    kinds = {"crosstab": ("region",), "correlation": ("crosstab", "map")}.get(relation.kind, ())
    return candidate.kind in kinds and set(candidate.columns) <= set(relation.columns)


def _with_methods_of(candidate: Candidate, other: Candidate) -> Candidate:
    """Credit the other's methods, unless their agreement would suggest evidence that they lack."""
    if other.evidence.standing not in ("confirmed", candidate.evidence.standing):
        return candidate
    return replace(candidate, found_by=list(dict.fromkeys([*candidate.found_by, *other.found_by])))

"""From all the leads to the few that are shown: merged, cleared of repeats, and put in order."""

from dataclasses import dataclass, replace

import numpy as np

from outcrop.exploring.explaining import Background
from outcrop.exploring.leads import Kind, Lead
from outcrop.exploring.study import Study
from outcrop.table.arrays import Mask

_LEAST_LIKENESS = 0.5  # rows that two leads share, of those in either
_FAINT = 0.3  # a correlation that one dense box can make
_MOST_CONFIRMED, _N_WANTED, _FEWEST_DESCRIPTIONS = 9, 10, 2
_WEIGHTS: dict[Kind, float] = {
    "correlation": 0.6,
    "crosstab": 0.7,
    "contrast": 0.7,
    "box": 1.2,
    "map": 0.7,
}
"""A group of rows is more of a surprise than a relation between columns."""
_FOR_EACH_ALIKE, _FOR_EACH_SHARED_COLUMN = 0.88, 0.85


@dataclass(frozen=True)
class Ranking:
    confirmed: list[Lead]
    descriptions: list[Lead]
    lesser: list[Lead]


def ranked(leads: list[Lead], study: Study, significance: float) -> Ranking:
    def is_confirmed(lead: Lead) -> bool:
        return lead.p_value is not None and lead.p_value <= significance

    leads = sorted(
        leads, key=lambda lead: (not is_confirmed(lead), lead.kind != "class", -_weight(lead))
    )
    classes = [lead for lead in leads if lead.kind == "class"]
    leads = _merged(leads, study.n_rows)
    leads = _without_repeats(leads, [lead for lead in leads if is_confirmed(lead)], study)
    leads = _merged([*leads, *classes], study.n_rows)  # a class outlives a box that stood for it
    confirmed = _varied([lead for lead in leads if is_confirmed(lead)], _MOST_CONFIRMED)
    room = max(_N_WANTED - len(confirmed), _FEWEST_DESCRIPTIONS)
    descriptions = _varied(
        [lead for lead in leads if not is_confirmed(lead)], min(room, _N_WANTED // 2)
    )
    return Ranking(
        confirmed, descriptions, [lead for lead in leads if lead not in [*confirmed, *descriptions]]
    )


def _weight(lead: Lead) -> float:
    return lead.strength * _WEIGHTS.get(lead.kind, 1)


def _merged(leads: list[Lead], n_rows: int) -> list[Lead]:
    """Of leads that are much the same rows, the first stands for all."""
    kept: list[Lead] = []
    for lead in leads:
        is_in = np.zeros(n_rows, dtype=bool)
        is_in[lead.rows] = True
        for place, other in enumerate(kept):
            are_groups = lead.picker and other.picker and not lead.kind == other.kind == "crosstab"
            if are_groups and _could_be_one(lead, other, is_in):
                kept[place] = _backed_by(other, lead)
                break
        else:
            kept.append(lead)
    return kept


def _could_be_one(lead: Lead, other: Lead, is_in_lead: Mask) -> bool:
    """Two large sets overlap a good deal by chance."""
    sizes, n_shared = (len(lead.rows), len(other.rows)), np.count_nonzero(is_in_lead[other.rows])
    by_chance = sizes[0] * sizes[1] / len(is_in_lead)
    return bool(
        n_shared >= _LEAST_LIKENESS * (sum(sizes) - n_shared)
        and n_shared - by_chance >= _LEAST_LIKENESS * (min(sizes) - by_chance)
    )


def _without_repeats(leads: list[Lead], confirmed: list[Lead], study: Study) -> list[Lead]:
    classes = [lead for lead in confirmed if lead.kind == "class"]
    relations = [lead for lead in confirmed if lead.kind in ("correlation", "crosstab", "contrast")]
    background, standing = Background(study, classes), {lead: lead for lead in leads}
    for lead in leads:
        columns = set(lead.columns)
        hosts = [
            own for own in relations if own is not lead and own in standing and _covers(own, lead)
        ]
        if lead.kind == "contrast":
            hosts = [own for own in classes if lead.columns[0] in own.columns[2:]]
        elif lead.kind == "box" and not any(host.kind == "crosstab" for host in hosts):
            near = [own for own in [*relations, *classes] if len(columns & set(own.columns)) >= 2]
            hosts = (near or [*classes, *relations]) if background.explains(lead) else []
        elif lead.kind == "correlation" and background.explains(lead):
            hosts = classes
        elif lead.kind == "correlation" and lead.strength < _FAINT:
            hosts = [
                own
                for own in confirmed
                if own.kind == "box" and own in standing and columns <= set(own.columns)
            ]
        if hosts:
            if hosts[0] in standing and hosts[0] in relations and columns <= set(hosts[0].columns):
                standing[hosts[0]] = _backed_by(standing[hosts[0]], standing[lead])
            del standing[lead]
    return list(standing.values())


def _covers(relation: Lead, lead: Lead) -> bool:
    """A crosstab holds every box in its columns, and a correlation every crosstab or map."""
    kinds = {"crosstab": ("box",), "correlation": ("crosstab", "map")}.get(relation.kind, ())
    return lead.kind in kinds and set(lead.columns) <= set(relation.columns)


def _backed_by(lead: Lead, other: Lead) -> Lead:
    return replace(lead, methods=list(dict.fromkeys([*lead.methods, *other.methods])))


def _varied(leads: list[Lead], most: int) -> list[Lead]:
    """The strongest first, but with less for each earlier one that is of its kind or columns."""
    left, chosen = list(leads), list[Lead]()

    def merit(lead: Lead) -> float:
        if lead.kind == "class":
            return _weight(lead)
        alike = [own for own in chosen if own.kind == lead.kind]
        n_shared = sum(len(set(own.columns) & set(lead.columns)) for own in alike)
        return float(
            _weight(lead) * _FOR_EACH_ALIKE ** len(alike) * _FOR_EACH_SHARED_COLUMN**n_shared
        )

    while left and len(chosen) < most:
        chosen.append(max(left, key=merit))
        left.remove(chosen[-1])
    return chosen

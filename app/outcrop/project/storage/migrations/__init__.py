"""Bringing stored records up to date before anything is built. Old shapes live only here.

A migration is a pure function from the fields of one version of a kind to those of the next. They
run in the order of this list, each on the whole file, so one that looks into other records finds
them as they were when it was written. To change a stored class, add one at the end.
The last migration of a kind that is no longer stored returns the record that takes its place.
"""

from collections import Counter
from collections.abc import Callable

from outcrop.errors import OutcropError
from outcrop.project.storage.migrations import (
    columns,
    findings,
    keys,
    layers,
    lineage,
    measurements,
    models,
    references,
    steps,
)
from outcrop.project.storage.records import Fields, Record, records_under


def renamed(**new_names: str) -> Callable[[Fields], Fields]:
    """Make the migration that gives some fields new names."""
    return lambda fields: {new_names.get(name, name): value for name, value in fields.items()}


MIGRATIONS: list[tuple[str, Callable[[Fields], Fields | Record]]] = [
    ("edit/add-column", steps.keep_formula_results),
    ("edit/filter", steps.keep_formula_results),
    ("edit/keep-columns", steps.settings_as_a_record("settings")),
    ("result/provenance", steps.settings_as_a_record("parameters")),
    ("result/opener", steps.settings_as_a_record("settings")),
    ("project/project", keys.refer_by_keys),
    *((kind, keys.key_for_name) for kind in keys.FIGURE_KINDS),
    ("classes/mixture", models.unpack_mixture),
    ("project/project", renamed(desk="view_state")),
    ("project/entry", renamed(look="annotations")),
    ("project/plot-entry", renamed(look="annotations")),
    ("result/card", renamed(opener="drill_down")),
    ("figure/contours", renamed(bells="gaussians")),
    ("settings/classes", steps.add_significance),
    ("settings/clusters", steps.add_significance),
    ("settings/describe", steps.add_significance),
    ("figure/solid", renamed(threads="polylines")),
    ("classes/flag", renamed(asks="indicates")),
    ("classes/classes-model", renamed(voices="members", usual_surprise="median_surprise")),
    ("classes/voice", renamed(usual="without_outliers", translation="class_to_group")),
    ("clusters/clusters-model", renamed(placer="assigner")),
    ("clusters/plane", renamed(level="threshold")),
    ("explore/explore-model", renamed(pickers="selectors")),
    ("result/finding", findings.state_the_text),
    ("project/project", findings.count_problems_apart),
    ("result/result", findings.without_cards_and_headings),
    *((kind, columns.gather_metadata) for kind in columns.COLUMN_KINDS),
    *layers.TO_LAYERS,
    ("result/result", references.declare_references),
    ("classes/real", measurements.gather_measurement),
    ("clusters/feature", measurements.gather_measurement),
    ("edit/keep-columns", measurements.ignore_order),
    ("edit/keep-columns", steps.ignore_design),
    ("project/document", lineage.trace_lineage),
]


class LaterVersion(OutcropError):
    """Something was stored in a form that this release does not know."""

    def __init__(self) -> None:
        super().__init__("It was saved by a later version of Outcrop. Update to open it.")


def version_of(kind: str) -> int:
    """Return the version in which a kind is stored today."""
    return 1 + sum(own == kind for own, _ in MIGRATIONS)


def upgrade(root: Record) -> None:
    """Migrate a record, and all that it refers to, in place."""
    records = records_under(root)
    versions = {kind: version_of(kind) for kind in {record.kind for record in records}}
    if any(record.version > versions[record.kind] for record in records):
        raise LaterVersion
    n_done: Counter[str] = Counter()
    for kind, migrate in MIGRATIONS:
        n_done[kind] += 1
        due = [own for own in records if own.kind == kind and own.version == n_done[kind]]
        for record in due:
            new = migrate(record.fields)
            if not isinstance(new, Record):
                new = Record(kind, record.version + 1, new)
            record.kind = new.kind
            record.version = new.version
            record.fields = new.fields
        if due:
            records = records_under(root)

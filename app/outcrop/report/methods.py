"""The paragraph that says how a result was made: enough to repeat it."""

from outcrop import phrases
from outcrop.project.document import Document, Step
from outcrop.project.entry import Entry
from outcrop.sampling import Sampling
from outcrop.sampling.wording import methods_on

_MOST_COLUMNS_NAMED = 60
_MOST_FILES_NAMED = 60


def describe_methods(entry: Entry) -> str:
    """Return a result's Methods paragraph: its method, data, columns, settings and seed."""
    provenance = entry.appraised.provenance
    analysis = entry.analysis
    declared = analysis.parameters.declarations()
    settings = [
        f"{declared[name].label.lower()}: {entry.setting_in_words(name)}"
        for name, value in provenance.parameters.items()
        if value not in (None, ()) and name not in (*provenance.unused_settings, "stability")
    ]
    left_out = [f"{count:,} with {reason}" for reason, count in provenance.rows_left_out.items()]
    exclusions = f"it left out {phrases.listed(left_out, 20)}" if left_out else "none was left out"
    titles = [entry.found_in.table[name].title for name in provenance.columns]
    sentences = [
        provenance.method or analysis.method,
        f"The method follows {'; '.join(analysis.papers)}." if analysis.papers else "",
        provenance.appraisal_method,
        describe_data(entry.found_in),
        _describe_rows(entry),
        f"The columns used were {phrases.listed(titles, _MOST_COLUMNS_NAMED)}, "
        f"{'as chosen' if entry.columns else 'chosen automatically'}.",
        f"Of {phrases.counted(provenance.n_rows, 'row')}, {exclusions}.",
        *_describe_design(entry),
        f"Settings: {'; '.join(settings)}." if settings else "",
        f"Seed {provenance.seed}; Outcrop {provenance.version}.",
    ]
    return " ".join(filter(None, sentences))


def describe_data(document: Document) -> str:
    """Return the sentences that say which files were read, how, and how it was prepared."""
    table = document.reading.table
    text = (
        f"The data are {document.source.name} ({document.checksum}), read as {table.size_in_words}"
    )
    chosen = [
        f"{name.replace('_', ' ')} {value!r}"
        for name, value in vars(document.options).items()
        if value not in (None, {})
    ]
    text += f", with {phrases.listed(chosen, 12)}." if chosen else "."
    if files := document.reading.files:
        each = [
            f"{own.name} ({phrases.counted(own.n_rows, 'row')}, {own.checksum})" for own in files
        ]
        text += f" The files were stacked in this order: {phrases.listed(each, _MOST_FILES_NAMED)}."
    steps = [
        f"({number}) {_describe_step(step, document)}"
        for number, step in enumerate(document.steps, 1)
    ]
    if not steps:
        return text
    return " ".join([text, "It was prepared in these steps:", *steps])


def _describe_design(entry: Entry) -> list[str]:
    """State what a row was taken to be, as far as that bore on the rows and columns in use."""
    made = entry.result.provenance
    if made.is_of_objects:
        return []
    sampling = entry.analysis.bearing_of(Sampling.of(entry.table, made.design))
    if entry.analysis.is_serial and sampling.is_simple:
        return []
    return methods_on(sampling.about(made.columns), entry.table, entry.analysis.supports)


def _describe_rows(entry: Entry) -> str:
    """Say which rows went in, if not all did."""
    n_rows = phrases.counted(len(entry.rows), "row")
    if key := entry.about or entry.within:
        definition = entry.subsets.describe(key)
        if entry.within is None:
            return definition
        name = phrases.quoted(entry.subsets[entry.within].name)
        return f"Only the {n_rows} within {name} went in. {definition}"
    return f"Only {n_rows}, selected by hand, went in." if entry.is_of_a_part else ""


def _describe_step(step: Step, document: Document) -> str:
    description, *remarks = document.in_words(step)
    if not step.was_done:
        return f"{description}: failed, and was not done."
    ending = ": failed in part." if step.failure else "."
    return " ".join([f"{description}{ending}", *remarks])

"""The Methods of a report, as prose for a paper: enough to repeat the work, with references."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby

from outcrop import phrases
from outcrop.declaration.papers import CITED_IN_TEXT
from outcrop.declaration.parameters import Rows
from outcrop.declaration.regrouping import Regrouping
from outcrop.project.document import Document, Step
from outcrop.project.edits import Batch, Edit, SetMeaning
from outcrop.project.entry import Entry
from outcrop.project.project import Project
from outcrop.project.raw_plots import PlotEntry
from outcrop.report.blocks import TextBlock
from outcrop.sampling import Sampling
from outcrop.sampling.wording import methods_on
from outcrop.version import VERSION

_MOST_COLUMNS_NAMED = 60
_PAST_TENSES = {
    "Add": "added",
    "Compensate": "compensated",
    "Join": "joined",
    "Keep": "kept",
    "Leave": "left",
    "Make": "made",
    "Mark": "marked",
    "Put": "put",
    "Remove": "removed",
    "Rename": "renamed",
    "Set": "set",
    "Take": "took",
    "Treat": "treated",
}
"""The verbs with which the descriptions of steps start."""
# Remarks on a step start with such a verb, and leave out its subject.
_WITHOUT_SUBJECT = re.compile(r"(Added|Matched|Marked|Merged|Removed|Left|Kept|Took|Made|Put) ")


def methods_of(
    project: Project, names: Mapping[Entry, str], plots: Sequence[PlotEntry]
) -> list[TextBlock]:
    """Return the Methods for these results, which go by these names, and for these plots.

    What several have in common is said once.
    """
    say = project.vocabulary.sentence
    references: list[str] = []
    subsets = _subsets_to_describe(project, names, plots)
    data = [describe_data(project.document), *map(project.subsets.describe, subsets)]
    # Until it has been prepared, a row of the file may not be what the analyst calls a row.
    paragraphs = {"Data": " ".join(data)}
    said: dict[str, str] = {}
    for entry, name in names.items():
        topics = _topics_of(entry, references)
        if not entry.is_up_to_date(project.document):
            topics = {"data": describe_data(entry.found_in)} | topics
        title = f"{name} (analysis)" if name in ("Data", "Software") else name
        paragraphs[title] = say(" ".join(_said_once(topics, name, said)))
    paragraphs["Software"] = _describe_software(names)
    blocks = [TextBlock("heading", "Methods", "methods")]
    for title, text in paragraphs.items():
        blocks += [
            TextBlock("subheading", title, "methods"),
            TextBlock("text", text, "methods"),
        ]
    if references:
        blocks.append(TextBlock("subheading", "References", "methods"))
    for number, reference in enumerate(references, 1):
        blocks.append(TextBlock("reference", f"[{number}] {reference}.", "methods"))
    return blocks


def describe_data(document: Document) -> str:
    """Return the sentences that say what was read, how, and how it was prepared."""
    text = f"The data were {document.source.name}, read as {document.reading.table.size_in_words}"
    chosen = [
        f"{name.replace('_', ' ')} {value!r}"
        for name, value in vars(document.options).items()
        if value not in (None, {})
    ]
    sentences = [text + (f", with {phrases.listed(chosen, 12)}." if chosen else ".")]
    for is_wording, steps in groupby(document.steps, key=_only_labels):
        if is_wording:
            sentences.append("We gave labels or units to columns.")
        else:
            sentences += [_describe_step(step, document) for step in steps]
    return " ".join(sentences)


def _subsets_to_describe(
    project: Project, entries: Iterable[Entry], plots: Sequence[PlotEntry]
) -> list[str]:
    """List the plots' subsets, but for any that a result's or another's description includes."""
    tree = project.subsets
    plotted = dict.fromkeys(plot.within for plot in plots if plot.within)
    analysed = {own.about or own.within for own in entries if project.is_up_to_date(own)}
    ancestors = {
        subset.parent
        for key in {*plotted, *analysed}
        if key is not None and key in tree
        for subset in tree.lineage_of(key)
    }
    return [key for key in plotted if key not in analysed | ancestors]


def _said_once(topics: Mapping[str, str], name: str, said: dict[str, str]) -> Iterator[str]:
    """Yield the sentences on each topic, or refer to the earlier result that has the same."""
    shared: dict[str, list[str]] = {}
    for topic, text in topics.items():
        if text in said:
            shared.setdefault(said[text], []).append(f"the {topic}")
        elif text:
            said[text] = name
            yield text
    for earlier, own in shared.items():
        verb = "were" if len(own) > 1 or own[0].endswith(("s", "data")) else "was"
        yield f"{phrases.listed(own).capitalize()} {verb} as for {earlier}."


def _topics_of(entry: Entry, references: list[str]) -> dict[str, str]:
    """Describe a result, topic by topic, and add the papers that this cites to `references`."""
    made = entry.appraised.provenance

    def cite(*papers: str) -> str:
        references.extend(paper for paper in papers if paper not in references)
        return str(sorted(references.index(paper) + 1 for paper in papers))

    def with_citations(text: str) -> str:
        for citation, paper in CITED_IN_TEXT.items():
            text = text.replace(citation, cite(paper)) if citation in text else text
        return text

    method = made.method or entry.analysis.method
    if papers := entry.analysis.papers:
        opening = f"{method} The method follows" if ". " in method else method.removesuffix(".")
        method = f"{opening} {cite(*papers)}."
    return {
        "method": with_citations(method),
        "columns": _describe_columns(entry),
        "choice of rows": _describe_rows(entry),
        "exclusions": _describe_exclusions(entry),
        "design": " ".join(_describe_design(entry)),
        "appraisal": with_citations(made.appraisal_method),
        "settings": _describe_settings(entry),
    }


def _describe_columns(entry: Entry) -> str:
    titles = [entry.found_in.table[name].title for name in entry.result.provenance.columns]
    listed = phrases.listed(titles, _MOST_COLUMNS_NAMED)
    if len(titles) > 1 and any("," in title or " and " in title for title in titles):
        listed = phrases.listed([f"“{title}”" for title in titles], _MOST_COLUMNS_NAMED)
    columns = "one column" if len(titles) == 1 else phrases.counted(len(titles), "column")
    how = "" if entry.columns else ", chosen automatically"
    return f"The analysis used {columns}{how}: {listed}."


def _describe_exclusions(entry: Entry) -> str:
    made = entry.result.provenance
    rows = phrases.counted(made.n_rows, "row")
    left_out = [f"{count:,} with {reason}" for reason, count in made.rows_left_out.items()]
    if not left_out:
        return f"None of the {rows} was left out."
    return f"Of {rows}, we left out {phrases.listed(left_out, 20)}."


def _describe_settings(entry: Entry) -> str:
    made = entry.result.provenance
    declared = entry.analysis.parameters.declarations()
    changed, usual, others = [], [], []
    for name, value in made.parameters.items():
        if value in (None, ()) or name in (*made.unused_settings, "stability"):
            continue
        parameter = declared[name]
        label = parameter.label.lower()
        words = entry.setting_in_words(name)
        if value == parameter.default:
            usual.append(f"{label}: {words}")
        elif isinstance(parameter, Regrouping):
            others.append(f"By hand, we {words}.")
        elif not isinstance(parameter, Rows):
            changed.append(f"“{label}” to {words}")
        elif not entry.about:
            others.append(f"The group was a selection of {words} rows.")
    defaults = f"at their defaults ({'; '.join(usual)})"
    if changed:
        rest = f", and left the other settings {defaults}" if usual else ""
        return " ".join([f"We set {phrases.listed(changed, 30)}{rest}.", *others])
    return " ".join([f"The settings were {defaults}.", *others] if usual else others)


def _describe_software(names: Mapping[Entry, str]) -> str:
    made = {name: entry.result.provenance for entry, name in names.items()}
    versions = phrases.listed(
        list(dict.fromkeys(own.version for own in made.values())) or [VERSION]
    )
    seeds = list(dict.fromkeys(str(own.seed) for own in made.values()))
    if len(seeds) > 1:
        seeds = [f"{own.seed} for {name}" for name, own in made.items()]
    seeded = f", with the random seed {phrases.listed(seeds, len(seeds))}" if seeds else ""
    return f"The work was done in Outcrop {versions}{seeded}."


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
    """Say which rows were analysed, if not all were."""
    n_rows = phrases.counted(len(entry.rows), "row")
    if key := entry.about or entry.within:
        definition = entry.subsets.describe(key)
        if entry.within is None:
            return definition
        name = phrases.quoted(entry.subsets[entry.within].name)
        return f"We analysed only the {n_rows} within {name}. {definition}"
    return f"We analysed only {n_rows}, selected by hand." if entry.is_of_a_part else ""


def _only_labels(step: Step) -> bool:
    """Say whether a step changed only words, and so no result."""

    def is_wording(edit: Edit) -> bool:
        if isinstance(edit, Batch):
            return all(map(is_wording, edit.edits))
        return isinstance(edit, SetMeaning) and edit.is_ordered is None and edit.levels is None

    return not step.failure and is_wording(step.edit)


def _describe_step(step: Step, document: Document) -> str:
    description, *remarks = document.in_words(step)
    if not step.was_done:
        return f"The step “{description}” failed, and was not done."
    verb, _, rest = description.partition(" ")
    if step.failure:
        done = f"The step “{description}” failed in part."
    elif verb in _PAST_TENSES:
        done = f"We {_PAST_TENSES[verb]} {rest}."
    else:
        done = f"We took the step “{description}”."
    whole = (
        f"This {own[0].lower()}{own[1:]}" if _WITHOUT_SUBJECT.match(own) else own for own in remarks
    )
    return " ".join([done, *whole])

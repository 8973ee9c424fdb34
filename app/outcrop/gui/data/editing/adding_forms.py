"""The forms that add columns."""

from collections.abc import Callable, Mapping

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.gui.data.editing.context import Context
from outcrop.gui.data.editing.form import Form, MakeEdits
from outcrop.gui.widgets.typed_numbers import format_for_input, parse_number, parse_numbers
from outcrop.project import edits
from outcrop.project.edits.derived import MOST_BINS
from outcrop.project.formula import functions
from outcrop.project.formula.columns import name_in_formula


def _new_names(
    form: Form, context: Context, pattern: str, earlier: Mapping[str, str]
) -> Callable[[], dict[str, str]]:
    """Ask for the name of a lone new column. Return a getter of the new name for each source."""
    names = {name: earlier.get(name, pattern.format(name)) for name in context.names}
    if len(names) > 1:
        return lambda: names
    [(source, suggested)] = names.items()
    field = form.text("New column", suggested, is_kept=False)
    return lambda: {source: field.text().strip()}


def take_log(form: Form, context: Context) -> MakeEdits:
    """Ask for the base of the logarithms, and whether to add 1 first."""
    earlier = {edit.column: edit.name for edit in context.edits_of(edits.TakeLog)}
    was = context.edit_or(edits.TakeLog("", ""))
    names = _new_names(form, context, "log {}", earlier)
    base = form.choice("Base", {"10": "10", "2": "2", "e": "e (natural)"}, was.base)
    offset = was.offset or 1
    adds = form.check_box(f"Add {offset:g} first, to keep zeros", bool(was.offset))
    form.hint("To work on a log scale but keep the original units, use Set the scale instead.")
    return lambda: edits.Batch.of(
        [
            edits.TakeLog(source, name, base.currentData(), offset if adds.isChecked() else 0)
            for source, name in names().items()
        ]
    )


def cut_into_bins(form: Form, context: Context) -> MakeEdits:
    """Ask for a number of bins, or for the cuts."""
    earlier = {edit.column: edit.name for edit in context.edits_of(edits.Bin)}
    was = context.edit_or(edits.Bin("", "", "equal-count"))
    names = _new_names(form, context, "{} bin", earlier)
    methods = {
        "equal-count": "Equal numbers of rows",
        "equal-width": "Equal widths",
        "cuts": "My own cuts",
    }
    method = form.choice("With", methods, was.method)
    n_bins = form.count("Bins", 2, MOST_BINS, was.n_bins)
    cuts = form.text("Cut at", "; ".join(map(format_for_input, was.cuts)), "18; 40; 65")
    form.show_only_if(n_bins, method, "equal-count", "equal-width")
    form.show_only_if(cuts, method, "cuts")

    def edit_of(source: str, name: str) -> edits.Bin:
        if method.currentData() == "cuts":
            return edits.Bin(source, name, "cuts", cuts=parse_numbers(cuts.text()))
        return edits.Bin(source, name, method.currentData(), n_bins=round(n_bins.number()))

    return lambda: edits.Batch.of([edit_of(*pair) for pair in names().items()])


def reverse(form: Form, context: Context) -> MakeEdits:
    """Ask for the ends of the scale, if any of the columns holds numbers."""
    if all(column.is_ordered for column in context.columns):
        form.hint(
            "Each new column has the same answers in the opposite order, with their codes reversed."
        )
        return lambda: [edits.Reverse(context.names)]
    was = context.edit_or(edits.Reverse([]))
    fields = [
        form.text(name, "" if end is None else format_for_input(end), f"the {name.lower()} value")
        for name, end in [("Lowest", was.lowest), ("Highest", was.highest)]
    ]
    form.hint(
        "On a scale from 1 to 5, 1 becomes 5 and 2 becomes 4. Type the ends if the values may not "
        "reach them."
    )

    def make() -> list[edits.Edit]:
        lowest, highest = (parse_number(own.text()) if own.text() else None for own in fields)
        return [edits.Reverse(context.names, lowest, highest)]

    return make


def _direction(form: Form, context: Context, reverses: bool) -> Callable[[], bool]:
    """Ask which end of ordered answers is high. Return a getter of whether it is the first.

    There is no default, since many surveys give the strongest agreement the lowest code.
    """
    ordered = [column for column in context.columns if column.is_ordered and column.levels]
    if not ordered:
        return lambda: False
    longest = max(ordered, key=lambda column: len(column.levels))
    first, last = (
        longest.meta.level_labels.get(level, level)
        for level in (longest.levels[0], longest.levels[-1])
    )
    texts = {"": "Choose…", "last": last, "first": f"{first} (reversed)"}
    start = ("first" if reverses else "last") if context.earlier else ""
    high = form.choice("High means", texts, start)

    def read() -> bool:
        if not high.currentData():
            raise OutcropError(
                f"Choose what a high score means: {phrases.quoted(last)}, as in the codes, or "
                f"{phrases.quoted(first)}."
            )
        return bool(high.currentData() == "first")

    return read


def summarise_rows(form: Form, context: Context) -> MakeEdits:
    """Ask for the sum or the mean, and for a name."""
    was = context.edit_or(edits.SummariseRows([], "mean"))
    statistic = form.choice("Take the", {"mean": "Mean", "sum": "Sum"}, was.statistic)
    reverses = _direction(form, context, was.reverses)
    name = form.text("New column", was.name, "row mean, or row sum")
    form.hint("A mean is that of the values that the row has. A sum needs all of them.")
    return lambda: [
        edits.SummariseRows(context.names, statistic.currentData(), name.text().strip(), reverses())
    ]


def centre_rows(form: Form, context: Context) -> MakeEdits:
    """Ask only for the direction of ordered answers."""
    reverses = _direction(form, context, context.edit_or(edits.CentreRows([])).reverses)
    form.hint(
        "Adds each column less the row's own mean of all the ticked ones. In a survey, that takes "
        "out how much each respondent agrees with everything."
    )
    return lambda: [edits.CentreRows(context.names, reverses())]


def centred_log_ratios(form: Form, context: Context) -> MakeEdits:
    """Ask nothing, since the ticks say it all."""
    form.hint(
        "For parts of a whole, such as the elements in a rock. Adds the logarithm of each part "
        "over the geometric mean of the row's parts, so that dilution has no effect."
    )
    form.hint("A row needs every part, above zero.")
    return lambda: [edits.CentredLogRatios(context.names)]


def add_column(form: Form, context: Context) -> MakeEdits:
    """Ask for a formula and a name."""
    was = context.edit_or(edits.AddColumn("", ""))
    formula = form.text("Formula", was.formula, "weight / (height / 100)^2")
    name = form.text("New column", was.name, "the formula")
    names = form.choice("Insert", {None: "a column…"})
    names.addItems(context.document.table.names)

    def insert(index: int) -> None:
        if index > 0:
            formula.insert(name_in_formula(names.itemText(index)))
            names.setCurrentIndex(0)
            formula.setFocus()

    names.activated.connect(insert)
    form.hint('Use + - * / ^, comparisons, and, or, not, and "text" in quotes.')
    form.hint(f"Functions: {', '.join(functions.NAMES)}.")
    return lambda: [edits.AddColumn(name.text().strip() or formula.text().strip(), formula.text())]

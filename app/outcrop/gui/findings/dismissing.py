"""The button on a card that hides its finding, or all that is about one of its columns."""

from functools import partial

from PySide6.QtWidgets import QMenu, QPushButton

from outcrop.declaration.dismissing import MOST_COLUMNS_OF_A_FINDING
from outcrop.gui.state.runner import AnalysisRunner
from outcrop.gui.widgets.controls import menu_button, menu_text
from outcrop.gui.widgets.icons import with_icon
from outcrop.results.finding import Finding
from outcrop.table import Table


def dismissing_button(finding: Finding, table: Table, runner: AnalysisRunner) -> QPushButton:
    """Return the button for a finding that was found in this table."""
    menu = QMenu()
    menu.addAction("This finding", partial(runner.dismiss_finding, finding))
    menu.addSeparator()
    for name in finding.columns[:MOST_COLUMNS_OF_A_FINDING]:
        text = menu_text(menu, f"Anything about {table[name].title}")
        menu.addAction(text, partial(runner.dismiss_column, name))
    button = menu_button("Not interesting", menu, "Hide it, and rank the other findings again.")
    return with_icon(button, "x")

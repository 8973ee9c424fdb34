"""The button on a card that hides its finding, or all that is about one of its columns."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu, QPushButton

from outcrop.declaration.dismissing import MOST_COLUMNS_OF_A_FINDING
from outcrop.gui.state.runner import AnalysisRunner
from outcrop.gui.widgets.icons import with_icon
from outcrop.gui.widgets.text import escape_mnemonics, tooltip
from outcrop.results.finding import Finding
from outcrop.table import Table

_WIDEST_CHOICE = 420


def dismissing_button(finding: Finding, table: Table, runner: AnalysisRunner) -> QPushButton:
    """Return the button for a finding that was found in this table."""
    button = with_icon(QPushButton("Not interesting", autoDefault=False), "x")
    button.setObjectName("withMenu")
    button.setToolTip(tooltip("Hide it, and rank the other findings again."))
    menu = QMenu(button)
    menu.addAction("This finding", partial(runner.dismiss_finding, finding))
    menu.addSeparator()
    for name in finding.columns[:MOST_COLUMNS_OF_A_FINDING]:
        text = menu.fontMetrics().elidedText(
            f"Anything about {table[name].title}", Qt.TextElideMode.ElideRight, _WIDEST_CHOICE
        )
        menu.addAction(escape_mnemonics(text), partial(runner.dismiss_column, name))
    button.setMenu(menu)
    return button

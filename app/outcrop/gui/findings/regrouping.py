"""The buttons on a card that merge its group with another, or split it."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QIcon, QPixmap
from PySide6.QtWidgets import QMenu, QPushButton

from outcrop.declaration.regrouping import RegroupingStep
from outcrop.gui.state.runner import AnalysisRunner
from outcrop.gui.widgets.controls import button
from outcrop.gui.widgets.icons import with_icon
from outcrop.gui.widgets.text import escape_mnemonics, tooltip
from outcrop.plots.painting.theme import Theme

_WIDEST_CHOICE = 420
_SWATCH_SIDE = 12


def regrouping_buttons(
    group: int, headlines: Sequence[str], theme: Theme, runner: AnalysisRunner
) -> list[QPushButton]:
    """Return the buttons for one group. `headlines` are those of all the groups, as shown."""
    splitter = button(
        "Split in two",
        partial(runner.regroup, RegroupingStep((group,))),
        "Part this group where it parts best. The others stay as they are.",
    )
    with_icon(splitter, "git-fork")
    if len(headlines) == 1:
        return [splitter]
    merger = with_icon(QPushButton("Merge with", autoDefault=False), "git-merge")
    merger.setObjectName("withMenu")
    merger.setToolTip(tooltip("Make one group of this and another. The others stay as they are."))
    menu = QMenu(merger)
    for other, headline in enumerate(headlines):
        if other != group:
            text = menu.fontMetrics().elidedText(
                f"{other + 1}  {headline}", Qt.TextElideMode.ElideRight, _WIDEST_CHOICE
            )
            step = RegroupingStep((min(group, other), max(group, other)))
            swatch = _swatch(theme.colour_of(other))
            menu.addAction(swatch, escape_mnemonics(text), partial(runner.regroup, step))
    merger.setMenu(menu)
    return [merger, splitter]


def _swatch(colour: str) -> QIcon:
    square = QPixmap(_SWATCH_SIDE, _SWATCH_SIDE)
    square.fill(QColor(colour))
    return QIcon(square)

"""The buttons on a card that merge its group with another, or split it."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QMenu, QPushButton

from outcrop.declaration.regrouping import RegroupingStep
from outcrop.gui.state.runner import AnalysisRunner
from outcrop.gui.widgets.controls import button, menu_button, menu_text
from outcrop.gui.widgets.grid import swatch
from outcrop.gui.widgets.icons import with_icon
from outcrop.plots.painting.theme import Theme


def regrouping_buttons(
    group: int, headlines: Sequence[str], theme: Theme, runner: AnalysisRunner
) -> list[QPushButton]:
    """Return the buttons for one group. `headlines` are those of all the groups, as shown."""
    splitter = button(
        "Split in two",
        partial(runner.regroup, RegroupingStep((group,))),
        "Split this group where it splits best. The others stay as they are.",
    )
    with_icon(splitter, "git-fork")
    if len(headlines) == 1:
        return [splitter]
    menu = QMenu()
    for other, headline in enumerate(headlines):
        if other != group:
            step = RegroupingStep((min(group, other), max(group, other)))
            menu.addAction(
                QIcon(swatch(theme.colour_of(other))),
                menu_text(menu, f"{other + 1}  {headline}"),
                partial(runner.regroup, step),
            )
    tip = "Make one group of this and another. The others stay as they are."
    return [with_icon(menu_button("Merge with", menu, tip), "git-merge"), splitter]

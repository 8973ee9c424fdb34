"""The line of controls above a figure. Each changes how it is viewed."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QSignalBlocker, QSize, Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QToolButton, QWidget

from outcrop import phrases
from outcrop.figures import Capabilities
from outcrop.gui.plotting.figure_options import FIRST_VIEW, FigureOptions
from outcrop.gui.plotting.source_chooser import SourceChooser
from outcrop.gui.widgets.icons import with_icon
from outcrop.gui.widgets.layouts import row
from outcrop.gui.widgets.pill import Pill
from outcrop.gui.widgets.text import tooltip
from outcrop.project.view_state import Viewing
from outcrop.table import Column

if TYPE_CHECKING:
    from outcrop.project.project import Project

_USUAL_PILL_WIDTH = 100  # with less for each, the controls take two lines
_BUTTONS_WIDTH = 148


class FigureControls(QWidget):
    """The choosers of axes, colours and sizes, the options and the export button of one figure.

    `extras` are further widgets for the line, and `scalable` columns may be put on other scales.
    """

    changed = Signal(object)
    """Carries the fields of the viewing that are to change."""
    rewording_requested = Signal()
    export_requested = Signal()

    def __init__(
        self, capabilities: Capabilities, extras: list[QWidget], scalable: list[Column]
    ) -> None:
        super().__init__()
        self._viewing = Viewing()
        self._n_strays = 0
        self._is_zoomed = False
        self._capabilities = capabilities
        self.across = self._axis_chooser("x", "Across")
        self.up = self._axis_chooser("y", "Up")
        self.colours = SourceChooser("Colour")
        self.colours.chosen.connect(lambda source: self.changed.emit({"colours": source}))
        self.sizes = SourceChooser("Size")
        self.sizes.chosen.connect(lambda source: self.changed.emit({"sizes": source}))
        self.options = FigureOptions(capabilities, scalable, self)
        self.options.changed.connect(self.changed)
        self.options.rewording_requested.connect(self.rewording_requested)

        first = row(spacing=4)
        second = row(spacing=4)
        after_axes = second if capabilities.n_chosen_axes == 2 else first
        self._choosers_width = sum(extra.sizeHint().width() for extra in extras)
        for pill, part, is_needed in [
            (self.across, first, capabilities.n_chosen_axes > 0),
            (self.up, first, capabilities.n_chosen_axes == 2),
            (self.colours, after_axes, capabilities.can_be_coloured),
            (self.sizes, after_axes, capabilities.can_be_sized),
        ]:
            pill.setParent(self)
            pill.setVisible(is_needed)
            if is_needed:
                part.addWidget(pill)
                self._choosers_width += _USUAL_PILL_WIDTH
        for extra in extras:
            after_axes.addSpacing(4)
            after_axes.addWidget(extra)
        first.addStretch(0)
        second.addLayout(self._make_buttons(), stretch=1)
        self._line = row(first, second, spacing=4)
        self.setLayout(self._line)
        self.setMinimumWidth(280)
        self.strays.hide()
        self.reset_button.hide()

    def offer(self, project: "Project", viewing: Viewing) -> None:
        """List the project's columns and results that can colour and size the rows."""
        own = self._capabilities
        axes = [(axis.label, project.vocabulary.title(axis.label)) for axis in own.axes]
        for chooser in (self.across, self.up):
            chooser.set_choices([(name, "" if title == name else title) for name, title in axes])
        if own.can_be_coloured:
            self.colours.offer_colours(
                project, viewing.colours, own.own_colours, own.own_colours_name
            )
        if own.can_be_sized:
            self.sizes.offer_sizes(project, viewing.sizes)
        self.options.offer_columns(project.table)

    def show_strays(self, count: int) -> None:
        """Offer to show this many stray rows, which lie outside the figure's first view."""
        self._n_strays = count
        self.strays.setVisible(count > 0)
        self._name_strays()

    def show_whether_zoomed(self, is_zoomed: bool) -> None:
        """Show the Reset zoom button only while the figure is zoomed."""
        self._is_zoomed = is_zoomed
        self.reset_button.setVisible(is_zoomed)
        self._name_strays()

    def show_viewing(self, viewing: Viewing) -> None:
        """Set the controls to match a viewing, without emitting `changed`."""
        self._viewing = viewing
        self.across.show_choice(viewing.across)
        self.up.show_choice(viewing.up)
        with QSignalBlocker(self.strays):
            self.strays.setChecked(viewing.shows_strays)
        self.options.show_viewing(viewing, self.colours.column)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Use two lines where one would not fit. Only the width decides, so no choice moves it."""
        super().resizeEvent(event)
        is_narrow = self._choosers_width + _BUTTONS_WIDTH > self.width()
        directions = QBoxLayout.Direction
        self._line.setDirection(directions.TopToBottom if is_narrow else directions.LeftToRight)
        self._line.setStretch(1, 0 if is_narrow else 1)

    def _make_buttons(self) -> QBoxLayout:
        self.reset_button = _icon_button("Reset zoom", "magnifying-glass-minus")
        self.reset_button.setToolTip(tooltip("Reset zoom, as a double click on the plot does"))
        self.reset_button.clicked.connect(lambda: self.changed.emit(FIRST_VIEW))
        policy = self.reset_button.sizePolicy()
        policy.setRetainSizeWhenHidden(True)  # or each zoom would resize the pills
        self.reset_button.setSizePolicy(policy)
        self.strays = _icon_button("Show stray rows", "arrows-out")
        self.strays.setCheckable(True)
        self.strays.toggled.connect(
            lambda is_on: self.changed.emit({**FIRST_VIEW, "shows_strays": is_on})
        )
        self.options_button = _icon_button("Options", "sliders-horizontal")
        self.options_button.setMenu(self.options)
        self.options_button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        export_button = _icon_button("Export…", "export")
        export_button.setToolTip(tooltip("Export: save or copy this figure"))
        export_button.clicked.connect(lambda: self.export_requested.emit())
        self.pin_button = _icon_button("Pin to the report", "push-pin")
        self.pin_button.setToolTip(tooltip("Pin this figure to the report, as it looks"))
        buttons = (
            self.reset_button,
            self.strays,
            self.options_button,
            self.pin_button,
            export_button,
        )
        return row(None, *buttons, spacing=0)

    def _name_strays(self) -> None:
        """Name the button.

        It has no count after a zoom, since the rows beyond the axes are then others, which the
        caption counts.
        """
        strays = "stray rows" if self._is_zoomed else phrases.counted(self._n_strays, "stray row")
        self.strays.setText(f"Show {strays}")
        self.strays.setToolTip(tooltip(f"Show {strays}. The first view frames only the bulk."))

    def _axis_chooser(self, prefix: str, name: str) -> Pill:
        chooser = Pill(prefix, name)
        chooser.set_choices([(axis.label, "") for axis in self._capabilities.axes])
        chooser.currentIndexChanged.connect(self._choose_axes)
        return chooser

    def _choose_axes(self) -> None:
        """Choosing the column that the other axis has swaps the two."""
        across = self.across.currentIndex()
        up = self.up.currentIndex()
        before = self._viewing
        if across == up:
            across, up = before.up, before.across
        self.changed.emit({**FIRST_VIEW, "across": across, "up": up})


def _icon_button(text: str, icon_name: str) -> QToolButton:
    """Return a button that shows only its icon."""
    button = with_icon(QToolButton(autoRaise=True), icon_name)
    button.setObjectName("icon")
    button.setIconSize(QSize(18, 18))
    button.setText(text)
    button.setToolTip(tooltip(text))
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return button

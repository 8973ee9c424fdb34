"""Several figures as the lettered panels of one, which may share their keys and their axes."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property

from PySide6.QtCore import QPointF, QRectF

from outcrop.figures import Capabilities, Figure, Span
from outcrop.plots.painting import frame
from outcrop.plots.painting.canvas import LABEL, TITLE, Canvas, Key
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.list_layout import extent_caption
from outcrop.plots.painting.view import View
from outcrop.plots.render.drawing import paint
from outcrop.plots.render.fitting import measure, parts_of, trimmed_height
from outcrop.plots.render.registry import DRAWERS

_TRIAL_SIZE = 360, 300
_SMALLEST_PANEL = 210, 150  # a smaller one is this, scaled down
_USUAL_SHAPE = 1.15  # width over height
_MOST_TITLE_LINES = 3
_MOST_TITLES_JOINED = 3


@dataclass(frozen=True, eq=False)
class GridPanel:
    """A figure in a view, as one panel. An empty `title` leaves it its own."""

    figure: Figure
    view: View
    title: str = ""


@dataclass(frozen=True, eq=False)
class PanelGrid(Figure):
    """Panels are drawn in rows, each under a letter. Rows that do not fit go on another page.

    It is made afresh for each export, and is never stored. With no title, it has its panels'.
    """

    panels: Sequence[GridPanel]
    _: KW_ONLY
    n_columns: int = 2
    shares_keys: bool = True
    shares_axes: bool = False
    shows_titles: bool = True
    caption: str | None = None
    """None gathers the captions of the panels."""

    @property
    def capabilities(self) -> Capabilities:
        return Capabilities(shows_findings=False, finding_colours="strongest")

    @cached_property
    def _uncaptioned(self) -> list[View]:
        """The panels' views, with any spans that they share."""
        views = [replace(own.view, is_captioned=False, first_line=0) for own in self.panels]
        if not self.shares_axes:
            return views
        # The heights of histograms are known only once their axes across agree.
        for are_of_rows in (True, False):
            views = _with_shared_spans(views, self._measured(views), are_of_rows)
        return views

    @cached_property
    def layouts(self) -> list[Drawn]:
        """Each panel's layout at one size, at which equal keys have equal ticks."""
        return self._measured(self._uncaptioned)

    @cached_property
    def shared_keys(self) -> dict[Key, View]:
        """The keys that two or more panels have, each with the view of the first of them."""
        counts = Counter(key for layout in self.layouts for key in set(layout.keys))
        shared: dict[Key, View] = {}
        for panel, layout in zip(self.panels, self.layouts, strict=True):
            for key in layout.keys:
                if self.shares_keys and counts[key] > 1:
                    shared.setdefault(key, panel.view)
        return shared

    @cached_property
    def lettered(self) -> list[tuple[str, GridPanel]]:
        """Each letter with its panel, which has its title and the view in which it is drawn."""
        lettered = []
        for index, panel in enumerate(self.panels):
            layout = self.layouts[index]
            hidden = [key.subject for key in layout.keys if key in self.shared_keys]
            view = replace(self._uncaptioned[index], hidden_keys=hidden)
            ready = GridPanel(panel.figure, view, panel.title or layout.title)
            lettered.append((letter_of(index), ready))
        return lettered

    @property
    def whole_title(self) -> str:
        """Its own title, or else one that is made from those of its panels."""
        titles = list(dict.fromkeys(panel.title for _, panel in self.lettered))
        if len(titles) > _MOST_TITLES_JOINED:
            return self.title or f"{titles[0]}, and {len(self.panels) - 1} other panels"
        return self.title or "; ".join(titles)

    @property
    def whole_caption(self) -> str:
        """Its own caption, or else what each panel has to say. Equal words are said once."""
        if self.caption is not None:
            return self.caption
        letters = defaultdict(list)
        for (letter, panel), layout in zip(self.lettered, self.layouts, strict=True):
            title = "" if self.shows_titles else f"{panel.title.rstrip('.')}."
            letters[f"{title} {layout.caption}".strip()].append(letter)
        return " ".join(f"({', '.join(own)}) {text}" for text, own in letters.items() if text)

    def _measured(self, views: Sequence[View]) -> list[Drawn]:
        pairs = zip(self.panels, views, strict=True)
        return [measure(panel.figure, view, _TRIAL_SIZE) for panel, view in pairs]


@dataclass(frozen=True)
class _Cells:
    """The cells of one page, and what goes in those of all the pages."""

    width: float
    height: float
    heading_height: float
    contents: list[tuple[str, GridPanel]]

    @property
    def scale(self) -> float:
        """How far a panel is shrunk, if its cell is too small for it."""
        below_heading = max(self.height - self.heading_height, 1)
        return min(1, self.width / _SMALLEST_PANEL[0], below_heading / _SMALLEST_PANEL[1])

    @property
    def panel_size(self) -> tuple[float, float]:
        """The size at which a panel is laid out, before it is shrunk."""
        return self.width / self.scale, max(self.height - self.heading_height, 1) / self.scale


def draw_panel_grid(canvas: Canvas, figure: PanelGrid, view: View) -> Drawn:
    """Draw the shared keys and as many rows of panels as fit. A row counts as a line of a list."""
    n_columns = min(figure.n_columns, len(figure.panels))
    caption = [figure.whole_caption] if figure.whole_caption else []
    with canvas.measuring():
        room = _draw_shared_keys(
            canvas, figure, frame.room_within(canvas, figure.whole_title, caption)
        )
    cells, n_fitting = _lay_out(figure, room, n_columns)
    n_rows = math.ceil(len(cells.contents) / n_columns)
    rows = view.lines or range(n_fitting)
    caption += extent_caption(replace(view, lines=rows), rows, n_rows)
    room = frame.draw_title_and_caption(canvas, figure.whole_title, caption)
    room = _draw_shared_keys(canvas, figure, room)
    cells = replace(cells, height=room.height() / n_fitting)
    shown = cells.contents[rows.start * n_columns : rows.stop * n_columns]
    for place, (letter, panel) in enumerate(shown):
        row, column = divmod(place, n_columns)
        corner = room.topLeft() + QPointF(column * cells.width, row * cells.height)
        _draw_cell(canvas, figure, letter, panel, corner, cells)
    canvas.n_lines = n_rows
    roomy = _roomy_height(figure, cells)
    canvas.spare_height = room.height() - math.ceil(len(figure.panels) / n_columns) * roomy
    return Drawn(room, lines=rows)


DRAWERS[PanelGrid] = draw_panel_grid  # it draws the other kinds, so it cannot be among them


def letter_of(index: int) -> str:
    """Count from A to Z, and then from AA."""
    n_rounds, place = divmod(index, 26)
    return (letter_of(n_rounds - 1) if n_rounds else "") + chr(ord("A") + place)


def _with_shared_spans(views: list[View], layouts: list[Drawn], are_of_rows: bool) -> list[View]:
    """Give the scales that several panels have the least span that holds all of theirs."""
    spans: list[dict[str, Span]] = [
        {
            scale.shared_key: scale.span
            # A map's time line has bins of its own in each panel.
            for own in layout.frames[: None if are_of_rows else 1]
            for scale in (own.across, own.up)
            if scale.key and scale.has_ticks and bool(scale.axis) == are_of_rows
            if scale.axis or not scale.levels
        }
        for layout in layouts
    ]
    shared: dict[str, Span] = {}
    for key, count in Counter(key for own in spans for key in own).items():
        if count > 1:
            lows, highs = zip(*(own[key] for own in spans if key in own), strict=True)
            shared[key] = min(lows), max(highs)
    sharing = []
    for view, own in zip(views, spans, strict=True):
        if own.keys() & shared.keys():
            fixed = {key: shared.get(key, span) for key, span in own.items()}
            view = replace(
                view,
                shared_spans={**view.shared_spans, **fixed},
                ranges=() if are_of_rows else view.ranges,
                framed_rows=None if are_of_rows else view.framed_rows,
            )
        sharing.append(view)
    return sharing


def _draw_shared_keys(canvas: Canvas, figure: PanelGrid, room: QRectF) -> QRectF:
    wording = canvas.wording
    for key, view in figure.shared_keys.items():
        canvas.wording = view.wording
        room = canvas.draw_key(key, room)
    canvas.wording = wording
    return room.adjusted(0, frame.GAP if figure.shared_keys else 0, 0, 0)


def _lay_out(figure: PanelGrid, room: QRectF, n_columns: int) -> tuple[_Cells, int]:
    """Return the cells, and the rows on a page. A list too long for its cell goes on in others."""
    width = room.width() / n_columns
    titles = (_title_lines(figure, *own, width) for own in figure.lettered)
    heading_height = max(1, *map(len, titles)) * LABEL.line_height + 3
    shrinkage = min(1, width / _SMALLEST_PANEL[0])
    most_rows = max(int(room.height() / (heading_height + shrinkage * _SMALLEST_PANEL[1])), 1)
    n_rows = min(math.ceil(len(figure.panels) / n_columns), most_rows)
    cells = _Cells(width, room.height() / n_rows, heading_height, [])
    for (letter, panel), layout in zip(figure.lettered, figure.layouts, strict=True):
        first, *others = (
            parts_of(panel.figure, panel.view, cells.panel_size) if layout.lines else [panel.view]
        )
        cells.contents.append((letter, replace(panel, view=first)))
        cells.contents.extend((letter, GridPanel(panel.figure, own, "Continued")) for own in others)
    return cells, n_rows


def _roomy_height(figure: PanelGrid, cells: _Cells) -> float:
    """Return the height of a row at which every list is whole, and no map leaves a gap."""
    width = cells.panel_size[0]
    usual = min(width, _TRIAL_SIZE[0]) / _USUAL_SHAPE
    heights = [float(_SMALLEST_PANEL[1])]
    shapes = set[float]()
    for (_, panel), layout in zip(figure.lettered, figure.layouts, strict=True):
        if layout.lines is not None:
            every_line = replace(panel.view, lines=range(layout.n_lines))
            spare = measure(panel.figure, every_line, (width, _TRIAL_SIZE[1])).spare_height
            heights.append(_TRIAL_SIZE[1] - spare)
        elif not (layout.viewport and layout.viewport.shape):
            heights.append(usual)
        elif (shape := round(layout.viewport.shape, 1)) not in shapes:
            shapes.add(shape)
            heights.append(trimmed_height(panel.figure, panel.view, (width, usual)))
    return cells.heading_height + min(1, cells.width / _SMALLEST_PANEL[0]) * max(heights)


def _title_lines(figure: PanelGrid, letter: str, panel: GridPanel, width: float) -> list[str]:
    is_continued = panel.view.lines is not None and panel.view.lines.start > 0
    if not (figure.shows_titles or is_continued):
        return []
    others = (own.title for _, own in figure.lettered)
    room = width - TITLE.width_of(letter) - 3 * frame.GAP
    return LABEL.wrap(panel.title, room, _MOST_TITLE_LINES, among=others)


def _draw_cell(
    canvas: Canvas, figure: PanelGrid, letter: str, panel: GridPanel, corner: QPointF, cells: _Cells
) -> None:
    painter = canvas.painter
    painter.save()
    painter.translate(corner + QPointF(0, cells.heading_height))
    painter.scale(cells.scale, cells.scale)
    resolution = canvas.resolution * cells.scale
    paint(panel.figure, panel.view, canvas.theme, painter, cells.panel_size, resolution)
    painter.restore()
    canvas.draw_text([letter], corner, TITLE)
    beside = corner + QPointF(TITLE.width_of(letter) + frame.GAP, TITLE.size - LABEL.size)
    canvas.draw_text(_title_lines(figure, letter, panel, cells.width), beside, LABEL)

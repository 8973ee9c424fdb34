"""Figures declare what they can do, and nothing above them asks for their classes."""

import ast
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import outcrop
from outcrop.figures import Figure, ForEachFinding, Layer, Renumbering
from outcrop.plots.painting.theme import LIGHT
from outcrop.plots.painting.view import View
from outcrop.plots.render.drawing import draw_image
from outcrop.project.view_state import Viewing
from tests.plots.family import family_of
from tests.plots.ink import descriptions, known

KIND_NAMES = {kind.__name__ for kind in family_of(Figure) | family_of(Layer)} - {"Figure", "Layer"}


def is_call_of(node, *names):
    return isinstance(node, ast.Call) and getattr(node.func, "id", "") in names


def lines_that_ask_for_a_kind(source):
    nodes = list(ast.walk(ast.parse(source)))
    names = set(KIND_NAMES)

    def names_a_kind(expression):
        parts = ast.walk(expression)
        return any(getattr(part, "id", getattr(part, "attr", "")) in names for part in parts)

    for node in nodes:
        if isinstance(node, ast.alias) and node.name in names:
            names.add(node.asname or node.name)
    for node in nodes:
        is_a_union = isinstance(getattr(node, "value", None), ast.BinOp | ast.Tuple | ast.Set)
        if isinstance(node, ast.Assign) and is_a_union and names_a_kind(node.value):
            names.update(target.id for target in node.targets if isinstance(target, ast.Name))
    return [
        node.lineno
        for node in nodes
        if (is_call_of(node, "isinstance", "issubclass") and names_a_kind(node.args[1]))
        or (isinstance(node, ast.MatchClass) and names_a_kind(node.cls))
        or (isinstance(node, ast.Compare) and is_call_of(node.left, "type") and names_a_kind(node))
    ]


@pytest.mark.parametrize("package", ["gui", "plots", "report", "project"])
def test_nothing_asks_for_the_class_of_a_figure_or_a_layer(package):
    paths = sorted((Path(outcrop.__file__).parent / package).rglob("*.py"))
    assert paths
    asked = {path.name: lines_that_ask_for_a_kind(path.read_text("utf-8")) for path in paths}
    assert {name: lines for name, lines in asked.items() if lines} == {}


@pytest.mark.parametrize(
    "source",
    [
        "pass\nisinstance(figure, kinds.Dendrogram)",
        "FLAT = kinds.Lines | kinds.Bars\nisinstance(figure, FLAT)",
        "from outcrop.figures import Boxes as Cells\nisinstance(layer, int | Cells)",
        "match figure:\n case ScatterPlot(): pass",
        "pass\ntype(figure) in (Histogram, Tradeoff)",
    ],
)
def test_each_way_of_asking_is_noticed(source):
    assert lines_that_ask_for_a_kind(source) == [2]


BOTH = ["can_be_coloured", "can_be_sized"]


def offers(figure):
    capabilities = figure.capabilities
    flags = [*BOTH, "is_rotatable", "cut", "pieces", "approximation"]
    return capabilities.n_chosen_axes, [flag for flag in flags if getattr(capabilities, flag)]


@pytest.mark.parametrize(
    ("figure", "n_chosen_axes", "flags"),
    [
        (descriptions.build_scatter(), 2, BOTH),
        (descriptions.build_trend(), 0, BOTH),
        (descriptions.build_map(), 2, BOTH),
        (descriptions.build_histogram(), 0, ["can_be_coloured"]),
        (descriptions.build_distribution(), 1, ["can_be_coloured"]),
        (descriptions.build_matrix(), 0, BOTH),
        (descriptions.build_peak_matrix(), 0, BOTH),
        (descriptions.build_scatter_3d(known.STEPS), 0, [*BOTH, "is_rotatable"]),
        (descriptions.build_dendrogram([9, 5, 2], [4, 3, 2, 1]), 0, ["cut"]),
        (descriptions.build_step_lines(), 0, ["pieces"]),
        (descriptions.build_close_up(), 0, ["pieces", "approximation"]),
        (descriptions.build_tree(), 0, []),
    ],
)
def test_a_figure_offers_what_its_kind_and_its_layers_declare(figure, n_chosen_axes, flags):
    assert offers(figure) == (n_chosen_axes, flags)


@pytest.mark.parametrize(
    ("build", "chosen", "fitted"),
    [
        (descriptions.build_scatter, (2, 0), (2, 0)),
        (descriptions.build_scatter, (2, 3), (0, 1)),
        (descriptions.build_distribution, (1, 5), (1, 5)),
        (descriptions.build_distribution, (2, 0), (0, 1)),
        (descriptions.build_trend, (1, 0), (0, 1)),
    ],
)
def test_chosen_axes_are_kept_only_if_the_figure_offers_them(build, chosen, fitted):
    assert Viewing(*chosen).fitted_to(build()) == Viewing(*fitted)


def test_each_finding_has_a_variant_and_a_title_of_its_own():
    first, second = descriptions.build_slice(), descriptions.build_tree()
    figure = ForEachFinding("known", "Title", [first, second])
    findings = [None, 0, 1, 7]
    assert [figure.variant_for(k) for k in findings] == [first, first, second, second]
    assert [figure.title_key(k) for k in findings] == ["title:0", "title:0", "title:1", "title:1"]
    assert (first.variant_for(1), first.title_key(1)) == (first, "title")


def test_a_histogram_refuses_a_layer_that_needs_two_axes():
    with pytest.raises(ValueError, match="one axis, but Curve needs two"):
        replace(descriptions.build_histogram(), layers=descriptions.build_trend().layers)


def odd_rows(n_rows):
    """The figure's row k is the table's row 2k + 1."""
    return Renumbering(2 * np.arange(n_rows) + 1, 2 * n_rows + 1)


def drawing_of(figure, rows):
    image, drawn = draw_image(figure, View(selected_rows=rows), LIGHT, (900, 700), 1)
    brushed = [area.rows_within(area.area) for area in drawn.brush_areas]
    return image, brushed


N_AGES = len(descriptions.build_histogram().axes[0].values)
N_KNOWN = len(known.LENGTH)


@pytest.mark.parametrize(
    ("figure", "n_rows"),
    [
        (descriptions.build_scatter(has_owners=True), N_KNOWN),
        (descriptions.build_contours(has_owners=True), N_KNOWN),
        (descriptions.build_slice(), N_KNOWN),
        (descriptions.build_spotlight(), N_KNOWN),
        (descriptions.build_group_scatter(), N_KNOWN),
        (descriptions.build_peak_map(flagged=known.LARGE), N_KNOWN),
        (descriptions.build_parallel_axes(), N_KNOWN),
        (descriptions.build_trellis(np.full((2, 3, 2), 70)), N_KNOWN),
        (descriptions.build_group_histogram(means=[12, 16]), N_AGES),
        (descriptions.build_step_lines(), len(known.SIGNAL)),
        (descriptions.build_cell_map({"north": [3, 4], "south": [5, 1]}, ["oak", "elm"]), 13),
        (ForEachFinding("known", "Title", [descriptions.build_slice()]), N_KNOWN),
    ],
)
def test_a_card_draws_and_brushes_the_same_rows_under_their_new_numbers(qapp, figure, n_rows):
    image, brushed = drawing_of(figure, known.SELECTED)
    card = figure.for_card(odd_rows(n_rows))
    card_image, card_brushed = drawing_of(card, 2 * known.SELECTED + 1)
    assert card_image == image
    assert [rows.tolist() for rows in card_brushed] == [(2 * rows + 1).tolist() for rows in brushed]


def test_the_card_of_a_map_has_only_plain_rows(qapp):
    full = descriptions.build_map("group", ringed=[2], pictured=[8])
    card = full.for_card(Renumbering(np.arange(N_KNOWN), N_KNOWN))
    assert drawing_of(card, None)[0] == drawing_of(descriptions.build_map(), None)[0]

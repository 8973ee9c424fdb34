"""From FCS files to named counts, shares by condition, and a figure of several panels."""

from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from PySide6.QtWidgets import QPushButton

import outcrop
from make_studies import write_tubes
from outcrop.runtime.bundled import resource
from tests.gui.scene import pixel_of
from tests.report.reading import words_in

pytestmark = pytest.mark.slow

CYTOMETRY = "Markers, compensation and scale…"
NAMES = ["Type A", "Type B", "Type C", "Type D"]
INSTRUMENTS = {
    "attune": (
        "attune_fcs31.fcs",
        ("BL1-A", "VL1-A"),
        [(90_000, 100_000), (700_000, 900_000)],
        [(100_000, 85_000), (500_000, 300_000), (500_000, 420_000), (100_000, 150_000)],
    ),
    "fortessa": (
        "fortessa_fcs30.fcs",
        ("FITC-A", "PE-Texas Red-A"),
        [(-2_000, 200), (5_000, 1_000)],
        [(-1_500, 50), (4_500, 50), (4_500, 1_000), (-1_500, 1_000)],
    ),
}


def draw_gate(analyst, name, tool, corners):
    """Draw a gate in the plot in front, which gets this name, and look within it."""
    plot = analyst.bench.tabs.figure_tab().plot
    analyst.press(f"{tool} gate", plot)
    analyst.drag(plot, *(pixel_of(plot, *corner) for corner in corners))
    subsets = analyst.bench.subsets.list
    analyst.double_click_row(subsets, [line.name for line in subsets.lines].index(name))
    analyst.wait()


def most_alike(analyst):
    """The two clusters whose lines lie closest together under Profiles."""
    [profiles] = [own.values for own in analyst.workspace.shown.figures if own.name == "Profiles"]
    pairs = combinations(range(profiles.shape[1]), 2)
    return min(pairs, key=lambda pair: np.linalg.norm(np.diff(profiles[:, pair])))


def find_populations(analyst, files, markers, cells, singlets, names=NAMES):
    analyst.open(files, analysis=None)
    for entries in ({}, {"Cofactor": "300"}):
        analyst.prepare(CYTOMETRY)
        analyst.fill(analyst.dialog, entries)
        analyst.accept()
    assert analyst.workspace.table[markers[0]].meta.scale.cofactor == 300

    draw_gate(analyst, "Cells", "Rectangle", cells)
    analyst.choose(analyst.bench.tabs.figure_tab().controls.up, "FSC-H")
    analyst.wait()
    draw_gate(analyst, "Single cells", "Polygon", [*singlets, singlets[0]])

    ticked = analyst.workspace.ticked
    assert (ticked[0], ticked[-1]) == markers
    analyst.analyse("Clusters", n_clusters="5")
    sizes = [len(own.rows) for own in analyst.findings]
    first, second = most_alike(analyst)
    analyst.click_finding(first)
    buttons = analyst.bench.findings.cards[first].findChildren(QPushButton)
    others = next(own.menu() for own in buttons if own.text() == "Merge with")
    analyst.choose_from(others, f"{second + 1} ")
    analyst.window.activateWindow()
    analyst.wait()
    assert len(analyst.findings[first].rows) == sizes[first] + sizes[second]
    analyst.name_groups(names)


def look_within_the_first(analyst):
    if analyst.workspace.shown is not analyst.workspace.results[0]:
        analyst.click_row(analyst.bench.results, 0)
    n_rows = len(analyst.findings[0].rows)
    analyst.click_finding(0)
    analyst.press("Look within", analyst.bench.findings)
    analyst.wait()
    analyst.menu("P&lot", "Scatter")
    assert len(analyst.bench.tabs.figure_tab().plot.figure.axes[0].values) == n_rows


def compare_conditions(analyst, sheet, folder):
    names = list(analyst.workspace.entry.annotations.names.values())
    analyst.compose(["Clusters", "Figure: Profiles"])
    analyst.next_path = folder / "panels.pdf"
    analyst.accept("Save…")
    assert all(name in words_in(folder / "panels.pdf") for name in names)

    analyst.next_path = sheet
    analyst.menu("&File", "&Join a table by a key…")
    analyst.accept("Join")
    analyst.press("Compare its groups")
    analyst.wait()
    analyst.take_picture()
    analyst.choose(analyst.go_to("Tables").names, "Counts by File")
    analyst.next_path = folder / "counts.csv"
    analyst.press("Export…", analyst.tab_in_front)
    analyst.wait()
    counts = outcrop.read(folder / "counts.csv")
    table = analyst.workspace.table
    cells = Counter(zip(table["File"].to_list(), table["Clusters group"].to_list(), strict=True))
    assert counts.names == ["File", "Condition", "Events", *names]
    assert counts["Condition"].to_list() == ["Control"] * 3 + ["Treated"] * 3
    for name in names:
        assert counts[name].to_list() == [cells[file, name] for file in table["File"].levels]
    return analyst.findings[0]


def test_on_the_sample(analyst, tmp_path):
    folder = resource("samples", "spleens")
    cells = [(45_000, 15_000), (180_000, 70_000)]
    singlets = [(50_000, 51_500), (80_000, 51_500), (122_000, 89_000), (95_000, 89_000)]
    names = ["B cells", "CD8 T cells", "CD4 T cells", "Other cells"]
    files = sorted(folder.glob("*.fcs"))
    find_populations(analyst, files, ("FITC-A", "BV421-A"), cells, singlets, names)
    assert analyst.findings[0].headline.startswith("High CD19")
    shares = compare_conditions(analyst, folder / "conditions.csv", tmp_path)
    assert shares.confirmed
    assert shares.headline == "B cells: more common in Control than in Treated"
    look_within_the_first(analyst)


def test_on_real_events_in_six_files(analyst, outside_data, tmp_path):
    """The file has logicle values, of which the hyperbolic sine makes plausible intensities."""
    events = outcrop.read(outside_data / "real/flow_gated.csv")
    channels = {name: events[name].values for name in ("FSC-A", "FSC-H", "SSC-A")}
    markers = [name for name in events.names if name.startswith(("CD", "TCR", "NK"))]
    channels |= {name: 150 * np.sinh(1.5 * events[name].values) for name in markers}
    rng = np.random.default_rng(0)
    tube = rng.integers(6, size=events.n_rows)
    is_a_b_cell = np.array(events["population"].to_list()) == "B cells"
    tube[is_a_b_cell & (tube > 2) & (rng.random(events.n_rows) < 0.5)] = -1
    tubes = [{name: own[tube == k] for name, own in channels.items()} for k in range(6)]
    write_tubes(tmp_path / "tubes", tubes, {})

    files = sorted(tmp_path.glob("tubes/*.fcs"))
    cells = [(60_000, 16_000), (125_000, 72_000)]
    singlets = [(62_000, 65_500), (122_000, 65_500), (122_000, 73_000), (62_000, 71_000)]
    find_populations(analyst, files, (markers[0], markers[-1]), cells, singlets)
    assert compare_conditions(analyst, tmp_path / "tubes/conditions.csv", tmp_path).confirmed
    look_within_the_first(analyst)


@pytest.mark.parametrize("instrument", INSTRUMENTS)
def test_on_the_file_of_an_instrument(analyst, outside_data, tmp_path, instrument):
    file, markers, cells, singlets = INSTRUMENTS[instrument]
    find_populations(analyst, outside_data / "formats" / file, markers, cells, singlets)
    look_within_the_first(analyst)
    words = words_in(analyst.save_report("Populations", "PDF", tmp_path / "cells.pdf"))
    assert all(name in words for name in [*NAMES, "Single cells", "cofactor 300"])

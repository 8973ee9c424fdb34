"""What the window has ready once cytometry files are compensated and scaled."""

import numpy as np
import pytest

from outcrop.project.flow_channels import usual_gate_name
from tests.gui.scene import pixel_of
from tests.readers import specimens

TOOL = "Markers, compensation and scale…"
CHANNELS = ["FSC-H", "FSC-A", "SSC-A", "FL1-H", "FL1-A", "FL2-A", "FL3-A", "Time"]


def open_events(user, write, channels=CHANNELS, **markers):
    events = np.random.default_rng(0).uniform(100, 900, (200, len(channels))).tolist()
    keywords = dict(markers)
    for number, name in enumerate(channels, 1):
        keywords |= {f"P{number}N": name, f"P{number}B": 32, f"P{number}R": 1024}
    user.open(write(specimens.fcs(events, **keywords), "tube.fcs"))


@pytest.mark.parametrize(
    ("markers", "ticked"),
    [
        ({}, ["FL1-A", "FL2-A", "FL3-A"]),
        ({"P4S": "CD4", "P5S": "CD4", "P7S": "CD8"}, ["FL1-A", "FL3-A"]),
    ],
)
def test_the_area_of_each_stained_detector_is_ticked(user, write, markers, ticked):
    open_events(user, write, **markers)
    user.edit(TOOL, None, {})
    assert user.workspace.ticked == ticked


def test_the_first_treatment_opens_a_plot_of_the_scatter_which_undo_takes_back(user, write):
    open_events(user, write)
    user.edit(TOOL, None, {})
    assert user.bench.tabs.plot_in_front.columns[:3] == ["FSC-A", "SSC-A", "FSC-H"]
    user.press("Tick none", user.bench.columns)
    user.edit(TOOL, None, {"Cofactor": "15"})
    assert (len(user.workspace.project.plots), user.workspace.ticked) == (1, [])
    user.press("Undo")
    user.press("Undo")
    assert (user.workspace.project.plots, user.workspace.document.steps) == ((), ())


def test_a_file_without_scatter_gets_no_plot(user, write):
    open_events(user, write, ["Ir191Di", "Nd142Di"])
    user.edit(TOOL, None, {})
    assert (user.workspace.project.plots, user.workspace.ticked) == ((), ["Ir191Di", "Nd142Di"])


def test_the_first_gate_is_called_cells_and_so_is_the_tab_within_it(user, write):
    open_events(user, write)
    user.edit(TOOL, None, {})
    plot = user.bench.tabs.figure_tab().plot
    for low, high in [(200, 400), (500, 800)]:
        user.press("Rectangle gate", plot)
        user.drag(plot, pixel_of(plot, low, low), pixel_of(plot, high, high))
    cells, other = user.workspace.project.subsets.subsets
    assert (cells.name, other.name) == ("Cells", "Gate 1")
    user.workspace.look_within(cells.key)
    user.bench.plot_within_scope()
    user.go_to("Data")
    assert list(map(user.bench.tabs.tabText, (1, 2))) == ["Scatter", "Scatter: Cells"]


@pytest.mark.parametrize(
    ("across", "up", "name"),
    [
        ("FSC-A", "SSC-A", "Cells"),
        ("SS Log", "FS Lin", "Cells"),
        ("FSC-A", "FSC-H", "Single cells"),
        ("SSC-W", "SSC-A", "Single cells"),
        ("SSC-A", "SSC-B-A", ""),
        ("FL1-A", "FL1-H", ""),
        ("FSC-A", "FSH", ""),
    ],
)
def test_the_usual_names_of_gates(across, up, name):
    assert usual_gate_name(across, up) == name

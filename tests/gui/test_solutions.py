"""Choosing among solutions, merging and splitting, and stability in the background."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QPushButton

from outcrop.project.storage.file import load_project, save_project
from outcrop.report.blocks import FindingBlock, TableBlock
from outcrop.report.contents import blocks_of
from outcrop.runtime.progress import Progress
from tests.analyses.test_solutions import blobs
from tests.gui.user import LEFT


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "blobs.csv"
    path.write_text("\n".join(["x,y", *(f"{x:.3f},{y:.3f}" for x, y in blobs())]))
    return path


def find_groups(user, path):
    user.open(path, "Clusters")
    user.bench.appraisals.starts_unasked = True
    user.run()


def wait_for_stability(user):
    user.qtbot.waitUntil(lambda: not user.bench.appraisals.is_under_way, timeout=60_000)
    user.wait()


def click_line(user, line):
    plot = user.go_to("Solutions").plot
    user.wait()
    at = QPoint(80, round(plot.drawn.alternatives[line].center().y()))
    user.qtbot.mouseClick(plot.viewport(), LEFT, pos=at)
    user.wait()


def name_groups(user, *names):
    workspace = user.workspace
    annotations = workspace.entry.annotations
    for group, name in enumerate(names):
        annotations = annotations.naming(group, name, "")
    workspace.commit(workspace.project.with_annotations(workspace.shown, annotations))


def names_of(user):
    return sorted(user.workspace.entry.annotations.names.values())


def colour_by_rows(user):
    return {tuple(card.finding.rows): card.colour for card in user.bench.findings.cards}


def test_stability_comes_later_and_disturbs_nothing(user, path, tmp_path):
    find_groups(user, path)
    user.press("Stop")
    user.click_finding(1)
    name_groups(user, "First")
    card = user.bench.findings.cards[1]
    assert card.details
    assert not card.stability.isVisible()
    user.press("Measure it")
    wait_for_stability(user)
    assert card.details
    assert card.stability.isVisible()
    assert card.stability.text() == "Stable, 1.00"
    assert not user.bench.findings.appraisal_status.isVisible()

    user.press("Undo")
    assert names_of(user) == []
    assert user.bench.findings.cards[1].stability.text() == "Stable, 1.00"
    save_project(user.workspace.project, tmp_path / "saved.outcrop", Progress())
    user.press("Undo")
    assert user.workspace.results == []

    project = load_project(tmp_path / "saved.outcrop", Progress())
    blocks = blocks_of(project)
    findings = [own.finding for own in blocks if isinstance(own, FindingBlock)]
    assert [own.at_a_glance.endswith("Stable, 1.00") for own in findings] == [True] * 3
    assert "Solutions" in [own.name for own in blocks if isinstance(own, TableBlock)]
    assert "24 fresh fits" in " ".join(getattr(own, "text", "") for own in blocks)


def test_a_click_switches_in_place_and_names_and_colours_follow_rows(user, path):
    find_groups(user, path)
    wait_for_stability(user)
    name_groups(user, "A", "B", "C")
    search = user.workspace.shown.search
    colours = colour_by_rows(user)
    click_line(user, 2)
    [result] = user.workspace.results
    assert len(result.findings) == 4
    assert result.search is search
    assert [card.stability.isVisible() for card in user.bench.findings.cards] == [True] * 4
    assert len({*names_of(user)} - {"A", "B", "C"}) == 1
    kept = colour_by_rows(user).items() & colours.items()
    assert len(kept) == 2

    click_line(user, 0)
    assert sorted(map(len, names_of(user))) == [len("A"), len("A + B")]
    user.tab_in_front.plot.setFocus()
    user.key(Qt.Key.Key_Down)
    user.wait()
    assert user.workspace.entry.annotations.names == {0: "A", 1: "B", 2: "C"}
    assert user.workspace.entry.changed_settings == []


def test_groups_are_merged_and_split_from_their_cards(user, path):
    user.open(path, "Classes")
    user.run()
    name_groups(user, "A", "B", "C")
    third_colour = user.bench.findings.cards[2].colour
    user.click_finding(1)
    buttons = user.bench.findings.cards[1].findChildren(QPushButton)
    [menu] = [own.menu() for own in buttons if own.text() == "Merge with"]
    menu.popup(user.window.mapToGlobal(QPoint(300, 60)))
    user.pick(menu, menu.actions()[0].text())
    user.wait()
    assert names_of(user) in (["A + B", "C"], ["B + A", "C"])
    assert user.bench.findings.cards[1].colour == third_colour
    user.click_finding(1)
    user.press("Split in two")
    user.wait()
    assert names_of(user)[1:] == ["C", "C (2)"]
    assert "By hand, we merged 1 and 2, then split 2" in " ".join(
        getattr(own, "text", "") for own in blocks_of(user.workspace.project)
    )
    assert len(user.workspace.results) == 1
    user.press("Undo")
    user.press("Undo")
    assert names_of(user) == ["A", "B", "C"]

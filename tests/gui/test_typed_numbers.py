import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import QLocale, Qt

from outcrop import OutcropError
from outcrop.gui.widgets.typed_numbers import format_for_input, parse_number, parse_numbers
from outcrop.runtime.bundled import resource

PENGUINS = resource("samples", "penguins.csv")


@pytest.fixture(autouse=True, params=["en_GB", "de_DE"])
def language(request):
    usual = QLocale()
    QLocale.setDefault(QLocale(request.param))
    yield request.param
    QLocale.setDefault(usual)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0.1; 0,1; 85,5; ,5; −2,50", [0.1, 0.1, 85.5, 0.5, -2.5]),
        ("0,125; 1234,567; 1,5000; 1,5e3", [0.125, 1234.567, 1.5, 1500]),
        (
            "1,500.5; 1.500,5; 1,500,000; 1.500.000; 1 500; 1'500",
            [1500.5] * 2 + [1.5e6] * 2 + [1500] * 2,
        ),
        ("18, 40, 65", [18, 40, 65]),
        ("18 40 65", [18, 40, 65]),
        ("3500,5 4000,5", [3500.5, 4000.5]),
        ("18,40,65", [18, 40, 65]),
        ("1.5,2.5", [1.5, 2.5]),
    ],
)
def test_either_mark_is_taken(text, expected):
    assert parse_numbers(text) == expected


@pytest.mark.parametrize(
    "text",
    [
        "1,500; 20,000",
        "1,500",
        "1,500, 20,000",
        "18,40",
        "100,200,300",
        "18, 40,65",
        "100 200",
        "-99 999",
    ],
)
def test_what_is_ambiguous_is_refused(text):
    with pytest.raises(OutcropError, match="could be"):
        parse_numbers(text)


def test_a_point_before_three_digits_is_ambiguous_only_where_it_marks_thousands(language):
    if language == "en_GB":
        assert parse_number("1.500") == 1.5
    else:
        with pytest.raises(OutcropError, match=r"Type 1\.5 or 1500"):
            parse_number("1.500")


@given(
    st.floats(allow_nan=False, allow_infinity=False) | st.integers(0, 10**6).map(lambda n: n / 1e3)
)
def test_what_is_shown_reads_back(value):
    assert parse_number(format_for_input(value)) == value


@pytest.mark.parametrize("typed", ["0.1", "0,1"])
def test_a_significance_and_a_width_are_what_was_typed(user, typed):
    user.open(PENGUINS)
    user.type(user.bench.panel.fields["significance"].widget, typed)
    user.run("body_mass_g")
    assert user.workspace.shown.provenance.parameters["significance"] == 0.001
    user.press("Export figure")
    dialog = user.window.export_dialog
    user.type(dialog.sizes["Width"], typed.replace("0", "85").replace("1", "5"))
    user.qtbot.keyClick(dialog.sizes["Width"], Qt.Key.Key_Tab)
    assert dialog.page.width_mm == 85.5
    user.type(dialog.sizes["Resolution"], "1,200")
    user.qtbot.keyClick(dialog.sizes["Resolution"], Qt.Key.Key_Tab)
    assert "could be read two ways" in dialog.problem.text()
    assert not dialog.save_button.isEnabled()


@pytest.mark.parametrize(
    ("typed", "problem"), [("2.5", "whole number"), ("7000", "Type a number from 1 to")]
)
def test_a_setting_that_cannot_be_taken_stays_as_typed_and_stops_the_run(user, typed, problem):
    user.open(PENGUINS, "Clusters")
    box = user.bench.panel.fields["n_clusters"].widget
    user.type(box, typed)
    user.run("body_mass_g")
    assert (user.workspace.results, box.text()) == ([], typed)
    assert problem in user.bench.panel.problem.text()


def test_a_typed_unit_is_not_doubled_and_an_arrow_leads_back_into_range(user):
    user.open(PENGUINS)
    field = user.bench.panel.fields["significance"]
    user.type(field.widget, "2%")
    assert (field.widget.text(), field.get()) == ("2%", 0.02)
    user.type(field.widget, "250")
    user.qtbot.keyClick(field.widget, Qt.Key.Key_Down)
    assert field.widget.number() == field.widget.maximum()


def test_cuts_and_the_value_of_a_filter(user):
    user.open(PENGUINS)
    dialog = user.start_edit("Cut into bins…", "body_mass_g")
    user.fill(dialog, {"With": "My own cuts", "Cut at": "1,500; 20,000"})
    assert "Type 1.5 or 1500" in dialog.problem.text()
    user.fill(dialog, {"Cut at": "3500,5; 5000"})
    assert dialog.answer.document.edits[-1].cuts == [3500.5, 5000]
    user.press("Cancel", dialog)
    user.window.activateWindow()
    dialog = user.start_edit("Filter rows…", "body_mass_g")
    user.fill(dialog, {"Value": "4,000"})
    assert "Type 4 or 4000" in dialog.problem.text()

from tests.report.reading import pages_of
from tests.test_docs import PAGES, quotes_in, text_of


def test_the_tutorial_can_be_followed_and_quotes_what_is_seen(user, tmp_path):
    tutorial = text_of(PAGES["tutorial.md"])
    on_the_card, in_the_rule = quotes_in(PAGES["tutorial.md"])

    def press(text, within=None):
        assert f"**{text}**" in tutorial
        user.press(text, within)
        user.wait()

    press("Palmer penguins")
    press("Run")
    user.click_finding(0)
    card = user.bench.findings.cards[0]
    assert on_the_card in card.details.statement.text()

    press("Open in Classes", card)
    sizes = [len(finding.rows) for finding in user.workspace.shown.findings]
    user.click_finding(sizes.index(123))
    press("Describe them")
    assert in_the_rule in user.workspace.shown.findings[0].text

    press("Report")
    user.next_path = tmp_path / "report.pdf"
    press("Save as PDF…", user.window.report_dialog)
    assert "Gentoo" in " ".join(pages_of(user.next_path))
    user.press("Close", user.window.report_dialog)
    user.next_path = tmp_path / "work.outcrop"
    press("Save")
    assert user.next_path.exists()

"""The clicks that give each group's density, and that follow the classifier's caution."""

from outcrop.runtime.bundled import resource


def test_following_the_caution_about_a_small_group_removes_it(user):
    user.open(resource("samples", "lipids.csv"))
    user.choose(user.bench.panel.fields["by"].widget, "Group")
    user.run()
    assert "seldom classified as healthy" in user.workspace.shown.notices[0]
    assert user.go_to("Density: healthy").plot.figure.key == "density-2"

    user.show_settings()
    user.press("Advanced")
    user.choose(user.bench.panel.fields["priors"].widget, "Equal")
    user.run()
    assert not any("seldom" in notice for notice in user.workspace.shown.notices)

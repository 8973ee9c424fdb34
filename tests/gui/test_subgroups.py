"""Subgroups by clicks, from the choice of an outcome to a subset."""

import polars as pl

from outcrop.runtime.bundled import resource
from tests.analyses.subgroups.studies import jaccard, study


def test_a_subgroup_at_high_risk_becomes_a_subset_that_holds_in_another_file(user, tmp_path):
    def written(seed):
        table, _, planted, _ = study(seed, 2_000, "time", is_planted=True)
        path = tmp_path / f"study{seed}.csv"
        names = ["x1", "x4", "k2", "y", "time"]
        pl.DataFrame({name: table[name].to_list() for name in names}).write_csv(path)
        return path, planted

    path, planted = written(0)
    user.open(path, "Subgroups")
    user.run()
    assert not user.workspace.results
    fields = user.bench.panel.fields
    user.choose(fields["outcome"].widget, "y")
    user.choose(fields["follow_up"].widget, "time")
    user.run()
    first = user.workspace.shown.findings[0]
    assert first.headline.startswith("High risk of y where")
    for tab in ("Survival", "Subgroups", "Terms", "Scatter"):
        user.go_to(tab)
        user.wait()
    user.click_finding(0)
    assert jaccard(user.workspace.selected_rows(), planted) > 0.8
    user.press("Look within", user.bench.findings)
    user.wait()

    user.next_path, planted = written(1)
    user.menu("&File", "S&wap in another file, and run it all again…")
    project = user.workspace.project
    [subset] = project.subsets.children_of(None)
    rows = project.membership_of(subset.key).rows
    assert jaccard(rows, planted) > 0.8


def test_no_part_of_a_rule_labels_a_subgroup_in_a_figure(user):
    user.open(resource("samples", "penguins.csv"), "Subgroups")
    user.choose(user.bench.panel.fields["outcome"].widget, "body_mass_g")
    user.run("species", "sex")
    headlines = [finding.headline for finding in user.workspace.shown.findings]
    assert sum(own.startswith("Of the rest, ") for own in headlines) == 1
    assert {*user.go_to("Scatter").plot.view.short_headlines.values()} <= {*headlines}

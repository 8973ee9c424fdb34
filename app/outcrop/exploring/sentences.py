"""The summary, the notices and the sentences for a report's methods."""

import math
from dataclasses import replace

from outcrop import phrases
from outcrop.exploring.cleaned_data import CleanedData
from outcrop.exploring.exploration import Exploration
from outcrop.exploring.ranking import Ranking
from outcrop.table.wording import notices_on_values

_FEW_ROWS = 30
_MOST_LINKS_NAMED = 5


def summary(ranking: Ranking, data: CleanedData, n_dismissed: int) -> str:
    """Say how many findings are confirmed or expected, and how many problems the data has."""
    count = ranking.count("confirmed")
    size = data.table.size_in_words
    text = (
        f"{phrases.counted(count, 'finding')} in {size} {'is' if count == 1 else 'are'} more than "
        "chance."
    )
    n_shown = sum(own.is_a_discovery for own in ranking.leading)
    if count > n_shown:
        verb = "is" if n_shown == 1 else "are"
        text += f" {n_shown} {verb} shown, and the table of findings has the rest."
    if count == 0:
        text = "Nothing else stands out." if n_dismissed else _nothing_confirmed(data)
    if data.obstacle:
        text = f"Nothing in {size} can be confirmed, because {data.obstacle}."
    if n_expected := ranking.count("expected"):
        if count == 0:
            text = f"Nothing new stands out in {size}."
        others = phrases.counted(n_expected, "other" if count else "finding")
        verb = "is" if n_expected == 1 else "are"
        text += f" {others} {verb} expected from the columns themselves."
    if n_dismissed:
        text += f" {n_dismissed:,} {'is' if n_dismissed == 1 else 'are'} hidden as not interesting."
    if n_set_aside := sum(link.is_set_aside for link in data.links):
        verb = "adds nothing, and was" if n_set_aside == 1 else "add nothing, and were"
        text += f" {phrases.counted(n_set_aside, 'further column')} {verb} set aside."
    if n_problems := len(data.problems):
        text += (
            f" There {'is' if n_problems == 1 else 'are'} "
            f"{phrases.counted(n_problems, 'possible problem')} in the data."
        )
    return text


def _nothing_confirmed(data: CleanedData) -> str:
    """Say that nothing stands out, but never of pairs of columns that were not tested."""
    size = data.table.size_in_words
    nothing = f"Nothing in {size} stands out by more than chance"
    made = [name for name in data.roles if data.is_made(name)]
    pairs = {frozenset([one, other]) for one in made for other in data.roles if one != other}
    n_untested = sum(data.are_circular(*pair) for pair in pairs)
    n_pairs = math.comb(len(data.roles), 2)
    if not n_untested:
        return f"{nothing}."
    if n_untested < n_pairs:
        return f"{nothing}, but {n_untested:,} of {n_pairs:,} pairs of columns were not tested."
    reason = "the columns were made from one another"
    if all(map(data.has_cut_the_rows, data.table.names)):
        reason = "these same columns picked the rows out"
    return f"No link in {size} could be tested, because {reason}."


def notices(exploration: Exploration, ranking: Ranking) -> list[str]:
    """Say how the table is built, its problems, and whatever limited the search or is not shown."""
    data = exploration.data
    linked = {link.column for link in data.links if link.is_set_aside}
    left_out = exploration.inputs.columns_left_out
    others = {name: reason for name, reason in left_out.items() if name not in linked}
    sentences = _how_it_is_built(data)
    sentences += replace(exploration.inputs, columns_left_out=others).notices()
    sentences += [problem.text for problem in data.problems]
    if len(data.shortlist) < data.n_screened:
        sentences.append(
            f"All {data.n_screened:,} columns were screened, and the {len(data.shortlist)} that "
            "showed most were searched in full. The tests allow for that choice."
        )
    sentences += notices_on_values(data.table.columns)
    sentences += _notices_on_made_columns(data)
    if exploration.was_stopped:
        sentences.append(
            f"It was stopped after looking for {phrases.listed(exploration.searched_for)}."
        )
    if data.n_rows < _FEW_ROWS:
        sentences.append(
            "With so few rows, little can be confirmed. If this is a table of counts, use Crosstab."
        )
    if len(data.sample) < data.n_rows:
        sentences.append(f"Pairs of columns were compared on {len(data.sample):,} random rows.")
    if ranking.weaker:
        sentences.append(
            f"The table of findings has {len(ranking.weaker):,} more, which are weaker."
        )
    return sentences


def _how_it_is_built(data: CleanedData) -> list[str]:
    clauses = [
        f"{data.original[link.column].title} {link.predicate(data.original)}"
        for link in data.links
        if link.is_set_aside
    ]
    if not clauses:
        return []
    named = "; ".join(clauses[:_MOST_LINKS_NAMED])
    if len(clauses) > _MOST_LINKS_NAMED:
        named += f". The table of columns has {len(clauses) - _MOST_LINKS_NAMED:,} more"
    return [f"How the table is built: {named}. Such columns were not searched."]


def _notices_on_made_columns(data: CleanedData) -> list[str]:
    """Say which columns were not tested together, as a subset or a column was made from them."""
    sentences = []
    cutting = list(filter(data.has_cut_the_rows, data.table.names))
    if len(cutting) > 1:
        sentences.append(
            f"{phrases.listed(list(map(data.title, cutting)))} were not tested with one another. "
            "They picked these rows out, which can link them even in pure noise."
        )
    for name in data.table.names:
        if name in cutting or not data.is_made(name):
            continue
        others = [
            data.title(other)
            for other in data.table.names
            if other != name and data.are_circular(other, name)
        ]
        if others:
            sentences.append(
                f"{data.title(name)} was not tested with {phrases.listed(others)}. It was made "
                "from the same values, so a link would show nothing."
            )
    return sentences


def method(exploration: Exploration) -> str:
    """Name the searches that were made of this table, for a report."""
    names = exploration.searched_for
    return (
        f"The table was searched for {phrases.listed(names, len(names))}. P-values were corrected "
        "by Bonferroni's rule for every search, and for every choice of columns within it."
    )

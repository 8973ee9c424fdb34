"""The headline and the claim for some columns that rise and fall together."""

from collections.abc import Mapping

from outcrop import phrases
from outcrop.exploring.cleaned_data import CleanedData
from outcrop.exploring.roles import TIME
from outcrop.table.wording import brief_answer, direction_of, first_that_fits

_MOST_NAMED = 6
_MOST_IN_A_HEADLINE = 3


def by_trends(data: CleanedData, rises: Mapping[str, bool], strength: float) -> tuple[str, str]:
    """Return a headline and a claim on numbers that rise and fall.

    `rises` says of each column whether it rises with the first. Only a pair uses `strength`.
    """

    def in_words(most: int, is_brief: bool) -> str:
        titles = {name: data.title(name, is_brief) for name in rises}
        if len(rises) > 2:
            along, against = (
                [titles[name] for name in rises if rises[name] == side] for side in (True, False)
            )
            return _trends(along, against, most)
        first, second = rises
        verb = "rises" if rises[second] else "falls"
        # Among subjects, it may only be that those with more of it stay for longer.
        word = "over" if data.roles[first] is TIME and data.sampling.subjects is None else "with"
        return f"{titles[second]} {verb} {word} {titles[first]}{_manner(strength)}"

    headline = in_words(_MOST_IN_A_HEADLINE, is_brief=True)
    if len(rises) > 2 and any(data.table[name].label for name in rises):
        headline = first_that_fits(headline, _are_related(data, list(rises)))
    return headline, in_words(_MOST_NAMED, is_brief=False)


def by_answers(data: CleanedData, rises: Mapping[str, bool], strength: float) -> tuple[str, str]:
    """Return a headline and a claim that name the answers at the ends which go together.

    The size of a code says nothing: 1 may be "Very much". The arguments are as for `by_trends`.
    """
    names = sorted(rises, key=lambda name: not data.sources[name].answers)
    if rises[names[0]] == (direction_of(data.sources[names[0]].answers) < 0):
        rises = {name: not rises[name] for name in names}  # so as not to start from "Not at all"

    def end_of(name: str, is_brief: bool) -> str:
        title = data.title(name, is_brief)
        if not (answers := data.sources[name].answers):
            is_time = data.roles[name] is TIME
            low, high = ("earlier", "later") if is_time else ("lower", "higher")
            return f"{high if rises[name] else low} {title}"
        answer = answers[-1 if rises[name] else 0]
        if is_brief:
            return f"{title} “{brief_answer(answer)}”"
        return f"answers nearer “{answer}” to “{title}”"

    first, *others = (end_of(name, is_brief=False) for name in names)
    claim = f"{phrases.capitalised(first)} go with {phrases.listed(others, _MOST_NAMED - 1)}"
    if len(names) > 2:
        return _are_related(data, list(rises)), claim
    one, other = (end_of(name, is_brief=True) for name in names)
    headline = f"{one} goes with {other}"
    headlines = [f"{headline}{_manner(strength)}", headline, _are_related(data, names)]
    return first_that_fits(*headlines), claim


def _manner(strength: float) -> str:
    if strength >= 0.8:
        return ", closely"
    return "" if strength >= 0.4 else ", loosely"


def _are_related(data: CleanedData, names: list[str]) -> str:
    """Say that columns are related, with as many of their titles as fit in a headline."""
    titles = [data.title(name, is_brief=True) for name in names]
    if len(titles) == 2:
        return f"{titles[0]} is related to {titles[1]}"
    counts = range(_MOST_IN_A_HEADLINE, 1, -1)
    return first_that_fits(*(f"{phrases.listed(titles, most)} are related" for most in counts))


def _trends(along: list[str], against: list[str], most: int) -> str:
    """Say that some columns rise together, as any others fall. Each list names `most` at most."""
    text = f"{phrases.listed(along, most)} {'rise together' if len(along) > 1 else 'rises'}"
    if against:
        text += f" as {phrases.listed(against, most)} {'falls' if len(against) == 1 else 'fall'}"
    return text

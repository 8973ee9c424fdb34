"""Scores the English wording of answer scales: degrees, frequencies, grades and fixed series.

Only the order of the scores means anything. A label that says nothing of its place scores None.
"""

import re
from collections import Counter
from collections.abc import Sequence

Scores = Sequence[float | None]

_OFF_SCALE = re.compile(
    r"others?( ?[(,:/].*)?|(i )?(do ?n[o']?t|did ?n[o']?t|can ?n?[o']?t) (know|say|choose|remember)"
    r".*|dk(/.*)?|n/?a|not (applicable|asked|answered|stated|known|sure|classifi\w+|possible to .*)"
    r"|does not apply|no (answer|opinion|response|data)|refus\w+( to answer)?|unknown|unsure"
    r"|(i )?(would )?(prefer|rather) not.*|declined?( to .*)?|missing|undetermined|inapplicable"
    r"|none of (these|the above)|it depends"
)

_DEGREES = {
    "extremely|completely|totally|entirely|absolutely|fully|definitely": 5,
    "a great deal|very much|very strongly": 4.5,
    "very|strongly|highly|much|a lot|many": 4,
    "quite a lot|quite a bit|mostly|mainly": 2.6,
    "quite|fairly|rather|pretty|probably": 2.4,
    "moderately": 2.2,
    "somewhat|some|to some extent|partly|partially|tend to": 2,
    "slightly|a little bit|a little|a bit|a few|mildly|little": 1,
    "very little|hardly|barely": 0.5,
    "not very|not so|not too|not much|not really": -1,
    "not|no": -3,
    "not at all|none at all|none": -4,
}
_PLAIN = 3
_DEGREE_OF = {words: degree for phrases, degree in _DEGREES.items() for words in phrases.split("|")}
_DEGREE = re.compile(rf"\b({'|'.join(sorted(_DEGREE_OF, key=len, reverse=True))})\b")
_MIDDLE = re.compile(
    r"neither\b.*|neutral|undecided|(about )?(the same|average|right)|same|no change|unchanged"
    r"|fair|medium|med|mid|middle|moderate|intermediate|normal|ok(ay)?|acceptable|mixed"
)
_POLES = (
    "bad/good poor/good low/high lower/higher small/large small/big worse/better less/more "
    "difficult/easy hard/easy weak/strong negative/positive oppose/support oppose/favour "
    "oppose/favor false/true slow/fast short/long cold/hot decreased/increased below/above "
    "liberal/conservative left/right disagree/agree dissatisfied/satisfied"
)
_POSITIVE_OF = dict(pair.split("/") for pair in reversed(_POLES.split()))
_POSITIVES = {pair.split("/")[1] for pair in _POLES.split()}
_SUPERLATIVES = {"excellent": 6, "outstanding": 7, "terrible": -6, "awful": -6}
_FILLERS = {"yes", "of", "at", "all", "i", "am", "is", "it", "too"}

_TIMES_A_YEAR = {
    "never|not at all|none of the time": 0,
    "almost never|hardly ever|very rarely": 0.2,
    "less often|rarely|seldom|a little of the time": 0.5,
    "occasionally|only occasionally": 5,
    "sometimes|some of the time": 8,
    "about half the time": 50,
    "often|frequently": 100,
    "very often|very frequently": 200,
    "usually|most of the time|most days": 250,
    "almost always|almost every day|nearly every day|almost daily": 300,
    "always|all the time|all of the time": 10_000,
    "yearly|annually": 1,
    "quarterly": 4,
    "monthly": 12,
    "weekly": 52,
    "daily": 365,
}
_RATE_OF = {words: rate for phrases, rate in _TIMES_A_YEAR.items() for words in phrases.split("|")}
_PERIODS = {"day": 365, "week": 52, "month": 12, "year": 1}
_TIMES = {"once": 1, "every": 1, "once or twice": 1.5, "twice": 2, "a few": 3, "several": 3.5}
_QUALIFIERS = {"less than": 0.7, "more than": 1.4}
_RATE = re.compile(
    r"(less than|more than|at least|about)? ?(once or twice|once|every|twice|a few|several|[0-9]+)"
    r"(?: ?(?:-|to|or) ?[0-9]+)?(?: times| days)?(?: a| per| each)? (day|week|month|year)"
)

_SERIES = [
    "none|absent|no/minimal/mild|slight/moderate/moderately severe/severe/very severe/critical",
    "none/very low/low/medium|moderate/high/very high/critical|urgent|extreme",
    "xxs/xs/s/m/l/xl/xxl",
    "novice/beginner|basic/intermediate/advanced/expert",
    "underweight/normal|normal weight|healthy weight/overweight/obese",
    "none|no schooling/primary|elementary/lower secondary|less than high school/some high school"
    "/secondary|upper secondary|high school|high school graduate/some college/associate"
    "/tertiary|college|university|bachelor|bachelors|college graduate/master|masters|postgraduate"
    "/doctorate|phd",
]
_PLACES_IN_SERIES = [
    {word: place for place, words in enumerate(series.split("/")) for word in words.split("|")}
    for series in _SERIES
]
_ROMAN = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x"]
_GRADE = re.compile(
    r"\b(?:isced|level|stage|grade|tier|decile|quintile|quartile) ([0-9]{1,2}|[ivx]{1,4})"
    r"(?:[a-c]|[0-9])?\b|\b([0-9]{1,2})(?:st|nd|rd|th) (?:\w+ile|category|class|grade|year)\b"
)


def is_off_scale(label: str) -> bool:
    """Say whether an answer, such as `Other` or `Don't know`, has no place on any scale."""
    return _OFF_SCALE.fullmatch(plain(label)) is not None


def scorings(labels: Sequence[str], *, must_share_subject: bool) -> list[Scores]:
    """Score the labels in each way that is known.

    With `must_share_subject`, degrees count only if they are all degrees of the same thing.
    """
    texts = list(map(plain, labels))
    bare = [re.sub(r"'s\b| degree| school$(?<!high school)| education", "", t) for t in texts]
    return [
        *([places.get(text) for text in bare] for places in _PLACES_IN_SERIES),
        list(map(_times_a_year, texts)),
        list(map(_grade, texts)),
        _degrees(texts, must_share_subject),
    ]


def plain(label: str) -> str:
    """Return a label in lower case, with single spaces and no full stop."""
    return " ".join(label.lower().replace("’", "'").replace("_", " ").split()).rstrip(".")


def _times_a_year(text: str) -> float | None:
    if found := _RATE.fullmatch(text):
        times = _TIMES.get(found[2]) or float(found[2])
        return _QUALIFIERS.get(found[1], 1) * times * _PERIODS[found[3]]
    return _RATE_OF.get(text)


def _grade(text: str) -> float | None:
    found = _GRADE.search(text)
    number = (found[1] or found[2]) if found else ""
    if number in _ROMAN:
        return _ROMAN.index(number) + 1
    return int(number) if number.isdigit() else None


def _degrees(texts: list[str], must_share_subject: bool) -> Scores:
    """Score each label by its adverb, with the sign of its adjective: `very unsafe` is -4."""
    words = {word for text in texts for word in re.findall(r"[^\W\d]+", text)}
    parts = [_sign_and_subject(text, words) for text in texts]
    is_named = [not (_MIDDLE.fullmatch(text) or text in _SUPERLATIVES) for text in texts]
    subjects = Counter(own for (_, own), named in zip(parts, is_named, strict=True) if named)
    if must_share_subject and len(subjects.keys() - {""}) > 1:
        return [None] * len(texts)
    scores: list[float | None] = []
    for text, (sign, subject), named in zip(texts, parts, is_named, strict=True):
        if not named:
            scores.append(_SUPERLATIVES.get(text, 0))
        elif found := _DEGREE.search(text):
            is_denied_wholly = text.startswith(("not ", "no ")) and "at all" in text
            scores.append((sign or 1) * _DEGREE_OF["none" if is_denied_wholly else found[1]])
        else:
            scores.append((sign or 1) * _PLAIN if sign or subjects[subject] > 1 else None)
    return scores


def _sign_and_subject(text: str, words_of_scale: set[str]) -> tuple[int, str]:
    """Return the sign of a label's first polar word, or 0, and its words in their positive form."""
    sign = 0
    subject = []
    for word in re.findall(r"\w+", _DEGREE.sub(" ", text)):
        stem = re.sub(r"^(un|dis|in|im|ir)(?=\w{4})", "", word)
        positive = _POSITIVE_OF.get(word, stem if stem in words_of_scale else word)
        sign = sign or (-1 if positive != word else int(word in _POSITIVES))
        if word not in _FILLERS:
            subject.append(positive)
    return sign, " ".join(subject)

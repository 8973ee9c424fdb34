"""The summary and the notices."""

from outcrop import phrases
from outcrop.exploring.ranking import Ranking
from outcrop.exploring.study import Study

_FEW_ROWS = 30


def summary(ranking: Ranking, study: Study) -> str:
    count, size = len(ranking.confirmed), study.table.size_in_words
    text = (
        f"{phrases.counted(count, 'finding')} in {size} {'is' if count == 1 else 'are'} more than "
        "chance."
    )
    if count == 0:
        text = f"Nothing in {size} stands out by more than chance."
    if n_problems := len(study.problems):
        text += (
            f" There {'is' if n_problems == 1 else 'are'} "
            f"{phrases.counted(n_problems, 'possible problem')} in the data."
        )
    return text


def notices(study: Study, ranking: Ranking, done_before_stopping: list[str]) -> list[str]:
    said = [problem.text for problem in study.problems]
    if done_before_stopping:
        said.append(f"It was stopped after looking for {phrases.listed(done_before_stopping)}.")
    if study.n_rows < _FEW_ROWS:
        said.append(
            "With so few rows, little can be confirmed. If this is a table of counts, use Crosstab."
        )
    if len(study.sample) < study.n_rows:
        said.append(f"Pairs of columns were compared on {len(study.sample):,} random rows.")
    if ranking.lesser:
        said.append(f"The table of findings has {len(ranking.lesser):,} more, which are weaker.")
    return said

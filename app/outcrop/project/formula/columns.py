"""The columns that a formula names, found without a table."""

import re
from collections.abc import Callable, Iterator

from outcrop.project.formula.parser import KEYWORDS, NAME, TOKEN, name_in_token


def name_in_formula(name: str) -> str:
    """Write the name of a column, in square brackets if it needs them."""
    is_bare = re.fullmatch(NAME, name) and name.lower() not in KEYWORDS
    return name if is_bare else f"[{name.replace(']', ']]')}]"


def columns_in(formula: str) -> list[str]:
    """List the columns that a formula names, each once."""
    return list(dict.fromkeys(map(name_in_token, _column_tokens(formula))))


def with_columns_renamed(formula: str, new_name: Callable[[str], str]) -> str:
    """Rewrite the names of columns. Texts, functions and spacing stay as they were typed."""
    pieces = []
    done = 0
    for token in _column_tokens(formula):
        old = name_in_token(token)
        if (new := new_name(old)) == old:
            continue
        written = name_in_formula(new)
        if token.lastgroup == "column" and written == new:
            written = f"[{new}]"  # without its brackets, it could run into the word beside it
        pieces += [formula[done : token.start()], written]
        done = token.end()
    return "".join([*pieces, formula[done:]])


def _column_tokens(formula: str) -> Iterator[re.Match[str]]:
    tokens = list(TOKEN.finditer(formula))
    for token, following in zip(tokens, [*tokens[1:], None], strict=False):
        is_word = token.lastgroup == "name" and token[0].lower() not in KEYWORDS
        is_called = following is not None and following[0] == "("
        if token.lastgroup == "column" or (is_word and not is_called):
            yield token

"""Keys by which the parts of a project refer to its results, plots and subsets."""

import secrets


def new_key() -> str:
    """Make a key. It is random, so that one is never reused after a removal or an undo."""
    return secrets.token_hex(6)

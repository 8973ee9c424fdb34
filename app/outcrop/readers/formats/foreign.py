"""Calling other people's parsers on files that may be damaged."""

from collections.abc import Iterator
from contextlib import contextmanager

from outcrop.errors import Cancelled, OutcropError


@contextmanager
def explaining_failure(description: str) -> Iterator[None]:
    try:
        yield
    except (OutcropError, Cancelled, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in Rust is not an Exception
        raise OutcropError(
            f"It is {description} that is cut short or damaged ({summarise(error)}). "
            "Copy or save it again."
        ) from error


def summarise(error: BaseException) -> str:
    """Return the start of a library's message, to be quoted within a sentence."""
    return next(iter(str(error).splitlines()), type(error).__name__)[:120].rstrip(".")

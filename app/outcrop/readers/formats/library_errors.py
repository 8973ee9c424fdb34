"""Turns the failures of other libraries' parsers into errors that a user can act on."""

from collections.abc import Iterator
from contextlib import contextmanager

from outcrop.errors import Cancelled, OutcropError


@contextmanager
def explaining_failure(description: str) -> Iterator[None]:
    """Report any failure within as damage to the file, which `description` names by its kind."""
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

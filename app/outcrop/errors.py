"""The two ways in which work ends early on purpose."""


class OutcropError(Exception):
    """Bad input. The message names the cause and the way out, in words meant for the analyst."""


class Cancelled(Exception):
    """The user stopped the work."""


def explain(error: Exception) -> str:
    """One line for the user, whether or not the error was foreseen."""
    if isinstance(error, OutcropError):
        message = str(error)
    elif isinstance(error, MemoryError):
        message = "There is not enough memory for this. Try fewer rows or columns."
    else:
        message = f"Outcrop met an unexpected problem ({type(error).__name__}: {error})."
    return " ".join(message.splitlines())

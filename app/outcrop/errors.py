"""The errors that end work early, the warning of long work, and their wording for the user."""

import warnings
from collections.abc import Mapping

from outcrop import phrases

_OLD_PROCESSOR_WARNING = "Missing required CPU features"


class OutcropError(Exception):
    """Bad input. The message names the cause and the way out, in words meant for the analyst."""

    @property
    def cause(self) -> str:
        """The message for a record such as a report, without any guess at what was meant."""
        return str(self)


class AbsentColumn(OutcropError):
    """A column was asked for that the table does not have."""

    def __init__(self, name: str, way_out: str) -> None:
        super().__init__(name, way_out)
        self.name = name

    @property
    def cause(self) -> str:
        return f"There is no column named {phrases.quoted(self.name)}."

    def __str__(self) -> str:
        return f"{self.cause} {self.args[1]}"


class Refusal(OutcropError):
    """A file was left alone because it is an input, is write-protected, or is locked."""


class Cancelled(Exception):
    """The user stopped the work."""


class SlowWork(UserWarning):
    """A warning that the work under way will be long, with any settings that would shorten it."""

    def __init__(
        self, text: str, offer: str, settings: Mapping[str, object], seconds: float
    ) -> None:
        super().__init__(text)
        self.offer = offer
        """The words for taking those settings, or empty if there are none."""
        self.settings = settings
        self.seconds = seconds
        """The estimate for the whole of the work."""


def stop_polars_on_an_old_processor() -> None:
    """Make polars raise an error where it would warn, and then die of an unknown instruction."""
    warnings.filterwarnings("error", _OLD_PROCESSOR_WARNING, RuntimeWarning)


def is_foreseen(error: BaseException) -> bool:
    """Say whether an error is the input's or the machine's, and not a fault to be logged."""
    return isinstance(error, OutcropError | MemoryError) or _is_about_an_old_processor(error)


def explain(error: BaseException) -> str:
    """Word any error as one line for the user."""
    if isinstance(error, OutcropError):
        message = str(error)
    elif isinstance(error, MemoryError):
        message = "There is not enough memory for this. Try fewer rows or columns."
    elif _is_about_an_old_processor(error):
        message = (
            "This processor lacks instructions, such as AVX2, that the usual build of polars "
            'needs. Install its other build, and start again: pip install "polars[rtcompat]"'
        )
    else:
        message = f"Outcrop met an unexpected problem ({type(error).__name__}: {error})."
    return " ".join(message.splitlines())


def _is_about_an_old_processor(error: BaseException) -> bool:
    return isinstance(error, RuntimeWarning) and str(error).startswith(_OLD_PROCESSOR_WARNING)

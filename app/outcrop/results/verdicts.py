"""What an analysis said of its findings, in a sentence that a column made of them carries."""

from collections.abc import Sequence

from outcrop import phrases


def verdict_on(analysis: str, are_discoveries: Sequence[bool], noun: str) -> str:
    """Say which of a result's findings were confirmed. `noun` is the word for one of them."""
    maker = analysis.capitalize()
    if len(are_discoveries) == 1:
        return f"{maker} {'confirmed' if are_discoveries[0] else 'did not confirm'} this {noun}."
    numbers = [str(number) for number, own in enumerate(are_discoveries, 1) if own]
    which = "none"
    if all(are_discoveries):
        which = "each"
    elif numbers:
        which = f"only number{'s' if len(numbers) > 1 else ''} {phrases.listed(numbers, 10)}"
    total = phrases.counted(len(are_discoveries), noun)
    return f"{maker} confirmed {which} of its {total}."

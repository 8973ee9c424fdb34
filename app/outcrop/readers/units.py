"""Finds the unit at the end of a name or a label, as in `Arsenic (mg/kg)`."""

import re

from outcrop.table import Column, NumberColumn

_BRACKETED = re.compile(r".*[^\s(\[]\s*(?:\(([^()]{1,30})\)|\[([^\[\]]{1,30})\])")
_SYMBOL = (
    r"[kcdmnpµμu]?(?:g|m|s|[lL]|mol|Eq|eq|V|A|W|Wh|J|N|S|Pa|Hz|bar|cal|Bq|Gy|Sv|IU|U)"
    r"|[MG](?:Pa|Hz|Wh?|J|B)|[mnµμu]M|hPa|kB|dB|pp[mbt]|mmHg|bpm|rpm|psi|mph|kph|NTU|PSU|psu|K"
    r"|[kM]?(?:Ω|[Oo]hm)"
    r"|ha|ft|in|mi|lbs?|oz|t|h|d|%|‰|°\s?[CF]?|USD|EUR|GBP|CHF|[$€£¥]"
)
_WORD = (
    r"(?i:(?:milli|centi|kilo|micro)?(?:sec(?:ond)?|gram|met(?:er|re)|lit(?:er|re))s?"
    r"|min(?:ute)?s?|hours?|hrs?|days?|weeks?|months?|years?|yrs?|deg(?:rees?)?(?: ?[CF])?"
    r"|inch(?:es)?|feet|miles?|pounds?|tonnes?|volts?|knots?|percent|dollars|euros?|ml|dl"
    r"|(?:wt|vol)\.? ?%|cells|counts|copies|cfu)"
)
_FACTOR = rf"(?:10\^?[0-9]+|(?:100 ?)?(?:{_SYMBOL}|{_WORD})(?:\^?-?[1-3]|[²³]|⁻[¹²³])?)"
_UNIT = re.compile(rf"{_FACTOR}(?:(?: ?/ ?| per |[ ·*]){_FACTOR}){{0,3}}")
# On their own, these more often name a group, a count or a side.
_AMBIGUOUS = re.compile(r"[ANSUdtl]|10[0-9]+|[cdnpu][AVWJNSU]|pm|us|ns|[A-Z]/[A-Z]")


def with_unit_from_heading(column: Column) -> Column:
    """Give a column of numbers the unit that ends its label or its name, if it has none yet."""
    if not isinstance(column, NumberColumn) or column.unit:
        return column
    unit = _unit_ending(column.label) or _unit_ending(column.name)
    return column.with_meta(unit=unit) if unit else column


def _unit_ending(heading: str) -> str:
    found = heading.endswith((")", "]")) and _BRACKETED.fullmatch(heading)
    text = (found[1] or found[2]).strip() if found else ""
    return text if text and _UNIT.fullmatch(text) and not _AMBIGUOUS.fullmatch(text) else ""

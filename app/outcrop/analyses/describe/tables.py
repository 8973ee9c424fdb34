"""The tables of rules and contributions."""

from outcrop.analyses.describe.description import Description
from outcrop.results.tables import table_of_records
from outcrop.table import Table


def tables_of(descriptions: list[Description]) -> dict[str, Table]:
    """Return the table of the groups' rules, and that of each column's contribution to each."""
    rules = (
        {
            "Group": description.name.words,
            "Rows": description.counts.n_members,
            "Rule": str(description.rule) or None,
            "False positives": description.counts.n_covered - description.counts.n_true_positives,
            "False negatives": description.counts.n_members - description.counts.n_true_positives,
            "Precision": description.accuracy.precision,
            "Recall": description.accuracy.recall,
            "Held-out precision": description.held_out and description.held_out.precision,
            "Held-out recall": description.held_out and description.held_out.recall,
            "p-value": description.p_value,
        }
        for description in descriptions
    )
    columns = (
        {
            "Group": description.name.words,
            "Column": contrast.column,
            "Contribution, %": description.percent_of(contrast),
            "In the group": contrast.inside,
            "In the rest": contrast.outside,
        }
        for description in descriptions
        for contrast in description.contrasts
    )
    return {"Rules": table_of_records(rules), "Contributions": table_of_records(columns)}

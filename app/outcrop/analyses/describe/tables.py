"""The tables of rules and contributions."""

from outcrop.analyses.describe.description import Description
from outcrop.results.tables import table_of_records
from outcrop.table import Table


def tables_of(found: list[Description]) -> dict[str, Table]:
    rules = (
        {
            "Group": one.name,
            "Rows": one.accuracy.n_members,
            "Rule": str(one.rule) or None,
            "False positives": one.accuracy.n_covered - one.accuracy.n_right,
            "False negatives": one.accuracy.n_members - one.accuracy.n_right,
            "Precision": one.accuracy.precision,
            "Recall": one.accuracy.recall,
            "Held-out precision": one.held_out and one.held_out.precision,
            "Held-out recall": one.held_out and one.held_out.recall,
            "p-value": one.p_value,
        }
        for one in found
    )
    columns = (
        {
            "Group": one.name,
            "Column": contrast.column,
            "Contribution, %": one.percent_of(contrast),
            "In the group": contrast.inside,
            "In the rest": contrast.outside,
        }
        for one in found
        for contrast in one.contrasts
    )
    return {"Rules": table_of_records(rules), "Contributions": table_of_records(columns)}

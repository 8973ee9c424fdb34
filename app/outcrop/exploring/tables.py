"""The tables of findings, columns and problems."""

from outcrop.declaration.inputs import Inputs
from outcrop.exploring.ranking import Ranking
from outcrop.exploring.roles import MEASURE
from outcrop.exploring.spotlight import is_best_on_logs
from outcrop.exploring.study import Study
from outcrop.results.tables import table_of_records
from outcrop.table import Table


def tables_of(
    ranking: Ranking, study: Study, inputs: Inputs, significance: float
) -> dict[str, Table]:
    shown = [*ranking.confirmed, *ranking.descriptions]
    findings = [
        {
            "Finding": number if lead in shown else None,
            "Confirmed": "yes"
            if lead.p_value is not None and lead.p_value <= significance
            else "no",
            "p-value": lead.p_value,
            "Rows": len(lead.rows),
            "Strength": lead.strength,
            "Found by": ", ".join(lead.methods),
            "In words": lead.text,
        }
        for number, lead in enumerate([*shown, *ranking.lesser], 1)
    ]

    def use_of(name: str) -> str:
        if name in inputs.columns_left_out:
            return f"left out: {inputs.columns_left_out[name]}"
        is_log = study.roles[name] is MEASURE and is_best_on_logs(study.numbers(name))
        return study.roles[name].words + ", on a log scale" * is_log

    names = [
        name
        for name in inputs.table.names
        if name in study.roles or name in inputs.columns_left_out
    ]
    return {
        "Findings": table_of_records(findings, names=["Finding", "Confirmed", "p-value", "Rows"]),
        "Columns": table_of_records({"Column": name, "Taken as": use_of(name)} for name in names),
        "Problems": table_of_records(
            ({"Column": p.column, "Rows": len(p.rows), "In words": p.text} for p in study.problems),
            names=["Column", "Rows", "In words"],
        ),
    }

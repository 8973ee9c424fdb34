"""The tables of findings, columns and problems."""

from outcrop.declaration.inputs import Inputs
from outcrop.exploring.cleaned_data import CleanedData
from outcrop.exploring.ranking import Ranking
from outcrop.exploring.roles import MEASURE
from outcrop.results.tables import table_of_records
from outcrop.statistics.axes import scale_of
from outcrop.table import Table
from outcrop.table.arrays import Integers
from outcrop.table.wording import scale_in_words


def tables_of(ranking: Ranking, data: CleanedData, inputs: Inputs) -> dict[str, Table]:
    """Build the result's tables, by name."""
    shown = ranking.shown
    sampling = data.sampling

    def subjects_of(rows: Integers) -> dict[str, int | None]:
        return {} if sampling.subjects is None else {"Subjects": sampling.count_subjects(rows)}

    findings = [
        {
            "Finding": number if candidate in shown else None,
            "Confirmed": "yes" if candidate.confirmed else "no",
            "Expected": "yes" if candidate.expected else "no",
            "p-value": candidate.p_value,
            "Rows": len(candidate.rows),
            **subjects_of(candidate.rows),
            "Strength": candidate.strength,
            "Found by": ", ".join(candidate.found_by),
            "In words": f"{candidate.statement} {candidate.evidence}".rstrip(),
        }
        for number, candidate in enumerate([*shown, *ranking.weaker], 1)
    ]

    def use_of(name: str) -> str:
        if name in inputs.columns_left_out:
            return f"left out: {inputs.columns_left_out[name]}"
        words = data.roles[name].words
        scale = scale_in_words(scale_of(data.table[name])) if data.roles[name] is MEASURE else ""
        words = f"{words}, on {scale}" if scale else words
        return words if name in data.shortlist else f"{words}; screened, and showed little"

    names = [
        name for name in inputs.table.names if name in data.roles or name in inputs.columns_left_out
    ]
    return {
        "Findings": table_of_records(
            findings, names=["Finding", "Confirmed", "Expected", "p-value", "Rows"]
        ),
        "Columns": table_of_records({"Column": name, "Taken as": use_of(name)} for name in names),
        "Problems": table_of_records(
            (
                {"Column": problem.column, "Rows": len(problem.rows), "In words": problem.text}
                for problem in data.problems
            ),
            names=["Column", "Rows", "In words"],
        ),
    }

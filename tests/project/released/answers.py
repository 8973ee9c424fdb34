"""What a project says through the public interface, as plain data that any release can give."""

from datetime import datetime


def answers_of(project):
    """Return the table, and each result with what its model says of the rows it was fitted to."""
    return {
        "table": cells_in(project.table),
        "results": [_answers(entry.result, entry.table) for entry in project.entries],
    }


def _answers(result, table):
    return {
        "summary": result.summary,
        "notices": result.notices,
        "findings": [
            [finding.text, finding.rule, finding.p_value, finding.confirmed, finding.rows.tolist()]
            for finding in result.findings
        ],
        "labels": result.labels.tolist(),
        "tables": {name: cells_in(own) for name, own in result.tables.items()},
        "n_figures": len(result.figures),
        "applied": cells_in(result.apply(table)),
    }


def cells_in(table):
    return {name: [_plain(cell) for cell in table[name].to_list()] for name in table.names}


def _plain(cell):
    return cell.isoformat() if isinstance(cell, datetime) else cell

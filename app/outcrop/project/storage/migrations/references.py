"""The migration that says where an old result's tables and columns refer to its findings."""

import re

from outcrop.project.storage.records import Fields, Record

# For each analysis: the column of each row's finding, and the tables' columns of findings' numbers.
_NUMBERING = {
    "classes": (
        "Class",
        {
            "Classes": ["Class"],
            "Profiles": ["Class"],
            "Gaps": ["First class", "Second class"],
            "Fitted classes": ["Fitted class"],
            "Unusual rows": ["Class"],
            "Rules": ["Finding"],
            "Comparison": ["Class"],
        },
    ),
    "clusters": (
        "Cluster",
        {
            "Clusters": ["Cluster"],
            "Contributions": ["Cluster"],
            "Typical rows": ["Cluster"],
            "Rules": ["Finding"],
            "Gaps": ["First cluster", "Second cluster"],
        },
    ),
    "peaks": ("Peak", {"Peaks": ["Peak"], "Rules": ["Finding"]}),
    "regions": ("Region", {"Dense regions": ["Region"]}),
    "crosstab": ("Box", {"Boxes": ["Box"]}),
    "describe": ("", {"Rules": ["Group"], "Contributions": ["Group"]}),
    "manifold": ("", {"Along the components": ["Component"]}),
    "explore": ("Finding", {"Findings": ["Finding"]}),
    "signal": ("Segment", {"Segments": ["Segment"]}),
    "picture": ("Piece", {"Pieces": ["Piece"]}),
}
_WITHOUT_GROUPS = ("crosstab", "describe", "manifold")
_OWN_COLUMN = re.compile(r"(?:Probability of class|In (?:cluster|region|finding)|Component) (\d+)")


def declare_references(result: Fields) -> Fields:
    """Add the references, which follow from the analysis and the names that it then used."""
    analysis = result["provenance"]["analysis"]
    if analysis == "multiresolution":
        analysis = "picture" if "Pieces" in result["tables"] else "signal"
    label_column, in_tables = _NUMBERING[analysis]
    names = [column["name"] for column in result["new_columns"]]
    matches = filter(None, map(_OWN_COLUMN.fullmatch, names))
    own_columns = {match[0]: int(match[1]) - 1 for match in matches}
    spellings = {}
    if analysis == "describe":
        own_columns = {name: finding for finding, name in enumerate(names)}
        spellings = {name.removeprefix("Fits "): finding for name, finding in own_columns.items()}
    elif analysis == "classes":
        levels = result["new_columns"][names.index("Fitted class")]["levels"]
        fitted = filter(None, (re.fullmatch(r"(\d+)[a-z]*", level) for level in levels))
        spellings = {match[0]: int(match[1]) - 1 for match in fitted}
    elif analysis == "manifold":
        in_tables = in_tables | {"Directions": list(own_columns)}
    references = {
        "in_tables": in_tables,
        "label_column": label_column,
        "own_columns": own_columns,
        "spellings": spellings,
        "are_groups": analysis not in _WITHOUT_GROUPS,
    }
    return result | {"references": Record("result/references", 1, references)}

import pytest
from sklearn import datasets

import outcrop
from tests.analyses.tables import table_of

BUNDLED = {
    "iris": datasets.load_iris,
    "wine": datasets.load_wine,
    "cancer": datasets.load_breast_cancer,
}


@pytest.fixture
def labelled(request):
    """Gives a real table without its labels, and the labels."""

    def labelled(name):
        if name in BUNDLED:
            rows, truth = BUNDLED[name](return_X_y=True)
            return table_of(rows), truth
        table = outcrop.read(request.getfixturevalue("outside_data") / "real" / f"{name}.csv")
        label = table["Diagnosis" if name == "thyroid" else "y"]
        return table.with_columns(c for c in table.columns if c is not label), label.values

    return labelled

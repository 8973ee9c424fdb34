from core_cy.em import Columns, Pass, Totals, _Codes, _Floats
from core_cy.estimators import _Integers

class EMPass(Pass):
    def __init__(
        self,
        columns: Columns,
        log_weights: _Floats,
        means: _Floats,
        precision_cholesky: _Floats,
        are_covariant: bool,
        tables: _Codes,
        first_cells: _Codes,
        log_probabilities: _Floats,
    ) -> None: ...
    def accumulate(
        self, start: int, stop: int, totals: Totals, labels: _Integers | None = None
    ) -> None: ...
    def assign(self, start: int, responsibilities: _Floats, log_likelihoods: _Floats) -> None: ...

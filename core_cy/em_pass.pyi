from core_cy.em import Columns, _Codes, _Floats

class EMPass:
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
        self,
        start: int,
        stop: int,
        blocks: _Codes,
        weights: _Floats,
        known: _Floats,
        deviations: _Floats,
        squares: _Floats,
        counts: _Floats,
        observed: _Floats | None = None,
    ) -> tuple[float, float]: ...
    def assign(self, start: int, responsibilities: _Floats, log_likelihoods: _Floats) -> None: ...

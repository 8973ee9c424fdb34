from core_cy.em import Pass, Totals
from core_cy.estimators import Estimator

class Convergence:
    n_cycles: int
    def __init__(self, tolerance: float, first_log_likelihood: float) -> None: ...
    def record(self, log_likelihood: float) -> None: ...
    def is_reached(self) -> bool: ...

def iterate(
    e_step: Pass,
    totals: Totals,
    m_step: list[Estimator],
    n_rows: int,
    convergence: Convergence,
    most_cycles: int,
    least_weight: float,
) -> None: ...

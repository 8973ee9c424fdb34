"""An EM cycle and a whole search, against scikit-learn's GaussianMixture and AutoClass C."""

import shutil
import statistics
import tracemalloc
import warnings

import autoclass_c
import numpy as np
from measuring import Work, compare, report, seconds_from_rest
from sklearn.exceptions import ConvergenceWarning
from sklearn.metrics import adjusted_rand_score
from sklearn.mixture import GaussianMixture

import outcrop
from outcrop.analyses.classes.attributes import Attributes
from outcrop.analyses.classes.fitting import steps
from outcrop.analyses.classes.fitting.cases import Cases
from outcrop.analyses.classes.fitting.mixture import Mixture
from outcrop.analyses.classes.fitting.structure import ModelType
from outcrop.analyses.classes.searching.initialisation import Initialiser, plain_structure
from outcrop.analyses.classes.treatments import ColumnTreatments
from outcrop.runtime.progress import Progress
from outcrop.table.arrays import Floats, Integers

N_CLASSES, N_COLUMNS, N_CYCLES = 8, 10, 10


def classes(n_rows: int) -> tuple[Floats, Integers, outcrop.Table]:
    """Unit Gaussians whose centres have a deviation of two, in random order."""
    rng = np.random.default_rng(0)
    truth = rng.integers(N_CLASSES, size=n_rows)
    rows = rng.normal(rng.normal(0, 2, (N_CLASSES, N_COLUMNS))[truth])
    return rows, truth, outcrop.Table.from_columns({f"x{j}": x for j, x in enumerate(rows.T)})


def our_cycles(table: outcrop.Table, model: ModelType) -> tuple[Work, Cases, Mixture]:
    """With what they start from."""
    treated = map(ColumnTreatments((), (), (), table.n_rows).of, table.columns)
    cases = Cases.of(Attributes(tuple(one.real for one in treated if one.real), ()), table)
    structure = plain_structure(model, N_CLASSES, cases.n_levels)
    starts = Initialiser(cases.take(np.arange(1_000)))
    start = starts.from_random_pairs(N_CLASSES, model == "full", np.random.default_rng(0))

    def ours() -> None:
        mixture = start
        for _ in range(N_CYCLES):
            mixture = steps.m_step(cases, structure, steps.e_step(cases, mixture, Progress()))

    return ours, cases, start


def cycles(
    rows: Floats, table: outcrop.Table, model: ModelType, covariance_type: str, n_rounds: int
) -> None:
    """The peer starts from given parameters, so that neither side pays for a start."""
    ours, cases, start = our_cycles(table, model)
    precision = np.eye(N_COLUMNS) if model == "full" else np.ones(N_COLUMNS)
    peer = GaussianMixture(
        N_CLASSES,
        covariance_type=covariance_type,
        tol=0,
        max_iter=N_CYCLES,
        weights_init=np.full(N_CLASSES, 1 / N_CLASSES),
        means_init=cases.centres + cases.scales * start.means,
        precisions_init=np.array([precision / cases.scales**2] * N_CLASSES),
    )

    def peers() -> None:
        peer._initialize_parameters(rows, None)
        for _ in range(N_CYCLES):  # what fit does, without its checks and its last E step
            peer._m_step(rows, peer._e_step(rows)[1])

    compare(f"{N_CYCLES} EM cycles, {model}, 1M x 10", ours, peers, n_rounds=n_rounds)


def memory_of_cycles(rows: Floats, table: outcrop.Table) -> None:
    """The arrays that the cycles and their preparation take, beside the table itself."""
    tracemalloc.start()
    ours, *_ = our_cycles(table, "independent")
    ours()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    print(f"  peak memory: {peak / rows.nbytes:.2f} times the table's, beside it")


def whole_search() -> None:
    rows, truth, table = classes(100_000)
    found = {}

    def ours() -> None:
        found["Outcrop"] = outcrop.find_classes(table).labels

    def peers() -> None:
        fits = [
            GaussianMixture(count, covariance_type=kind, random_state=0).fit(rows)
            for kind in ("diag", "full")
            for count in range(1, 13)
        ]
        found["scikit-learn"] = min(fits, key=lambda fit: fit.bic(rows)).predict(rows)

    compare("Whole search, 100,000 x 10", ours, peers, n_rounds=3)
    for name, labels in found.items():
        print(f"  {name}: adjusted Rand index {adjusted_rand_score(truth, labels):.3f}")


def against_autoclass_c() -> None:
    if not shutil.which("autoclass"):
        print("AutoClass C is not installed, so it is passed over.")
        return
    rows, _, table = classes(100_000)
    ours, *_ = our_cycles(table, "independent")
    rounds = [
        (seconds_from_rest(ours) / N_CYCLES, autoclass_c.seconds_per_cycle(rows, N_CLASSES))
        for _ in range(7)
    ]
    our_time, peer_time = map(statistics.median, zip(*rounds, strict=True))
    report("An EM cycle against AutoClass C, 100,000 x 10", our_time, [peer_time])


if __name__ == "__main__":
    warnings.simplefilter("ignore", ConvergenceWarning)
    million, _, million_table = classes(1_000_000)
    cycles(million, million_table, "independent", "diag", n_rounds=7)
    memory_of_cycles(million, million_table)
    cycles(million, million_table, "full", "full", n_rounds=3)
    against_autoclass_c()
    whole_search()

#!/usr/bin/env python3
"""Generate the invented studies among the samples, on which docs/jobs.md is worked."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import polars as pl
import pyreadstat
from numpy.typing import NDArray

SAMPLES = Path(__file__).resolve().parent.parent / "resources" / "samples"

Floats = NDArray[np.float64]

ANSWERS = ["Very much like me", "Like me", "Somewhat like me", "A little like me", "Not like me"]
VALUES = {
    "v_risk": ("Important to take risks", 0),
    "v_new": ("Important to try new things", 0),
    "v_fun": ("Important to enjoy life", 0),
    "v_safe": ("Important to feel safe at home", 1),
    "v_rule": ("Important to keep to the rules", 1),
    "v_trad": ("Important to keep up the customs of one's family", 1),
    "v_rich": ("Important to earn a great deal", 2),
    "v_lead": ("Important to be in charge", 2),
    "v_fame": ("Important to be admired", 2),
}
"""The wording of each item, and the segment that agrees with it most."""
MARKERS = {"FITC-A": "CD3", "PE-A": "CD4", "APC-A": "CD8", "BV421-A": "CD19"}


def write_survey(path: Path, n_rows: int = 360) -> None:
    """Write three segments, whose members each also agree more or less with everything."""
    rng = np.random.default_rng(0)
    segment = rng.choice(3, n_rows, p=[0.4, 0.35, 0.25])
    style = rng.normal(0, 0.5, n_rows)
    columns = {
        "dweight": rng.uniform(0.7, 1.4, n_rows).round(2),
        "agea": np.clip(rng.normal(np.array([36, 58, 44])[segment], 12), 18, 90).round(),
        "gndr": 1.0 + (rng.random(n_rows) < np.array([0.5, 0.6, 0.35])[segment]),
        "eisced": rng.integers(1, 4, n_rows).astype(float),
    }
    for name, (_, keenest) in VALUES.items():
        latent = 3.5 - 1.7 * (segment == keenest) + style + rng.normal(0, 0.6, n_rows)
        columns[name] = np.clip(latent.round(), 1, len(ANSWERS))
    labels = ["Design weight", "Age of respondent", "Gender", "Highest level of education"]
    levels = {"gndr": ["Male", "Female"], "eisced": ["Primary", "Secondary", "Tertiary"]}
    pyreadstat.write_sav(
        pl.DataFrame(columns),
        str(path),
        column_labels=[*labels, *(label for label, _ in VALUES.values())],
        variable_value_labels={
            name: dict(enumerate(words, 1))
            for name, words in (levels | dict.fromkeys(VALUES, ANSWERS)).items()
        },
    )


def write_visits(path: Path, n_patients: int = 180) -> None:
    """Write a trial of a useless drug, in a mild and a severe form of a disease."""
    rng = np.random.default_rng(0)
    is_severe = rng.random(n_patients) < 0.35
    death = rng.exponential(np.where(is_severe, 1_200, 9_000))
    end = rng.uniform(2_000, 4_500, n_patients)
    follow_up = np.minimum(death, end).round() + 1
    n_visits = np.minimum(follow_up // 365 + 1, 5).astype(int)
    patient = np.repeat(np.arange(n_patients), n_visits)

    def measured(mild: float, severe: float, spread: float, decimals: int) -> Floats:
        own = np.log(np.where(is_severe, severe, mild)) + rng.normal(0, spread, n_patients)
        return np.asarray(
            np.exp(own[patient] + rng.normal(0, spread / 4, len(patient))).round(decimals)
        )

    of_patients = {
        "id": np.arange(n_patients) + 1,
        "futime": follow_up.astype(int),
        "status": np.where(death < end, 2, rng.random(n_patients) < 0.1),
        "trt": rng.integers(2, size=n_patients),
        "age": rng.normal(50 + 5 * is_severe, 9).round(1),
        "sex": rng.choice(["f", "m"], n_patients, p=[0.8, 0.2]),
        "ascites": (rng.random(n_patients) < np.where(is_severe, 0.3, 0.03)).astype(int),
    }
    of_visits = {
        "day": np.concatenate([365 * np.arange(count) for count in n_visits]),
        "bili": measured(1, 6, 0.4, 1),
        "albumin": measured(3.8, 3, 0.07, 2),
        "protime": measured(10.3, 12, 0.05, 1),
    }
    pl.DataFrame({name: own[patient] for name, own in of_patients.items()} | of_visits).write_csv(
        path
    )


def write_soils(path: Path, n_rows: int = 400) -> None:
    """Write the soils of two kinds of bedrock in Nevada and Utah. Three lie near a mine."""
    rng = np.random.default_rng(0)
    longitude = rng.uniform(-119.5, -109.5, n_rows).round(3)
    is_western = longitude + rng.normal(0, 0.8, n_rows) < -114.5
    medians = {"Ag": (0.15, 0.3), "As": (4, 14), "Cr": (60, 18), "Cu": (25, 12), "Ni": (30, 8)}
    medians |= {"Pb": (15, 20), "Zn": (60, 70)}
    columns = {
        "LabID": np.array([f"S-{1001 + row}" for row in range(n_rows)]),
        "Latitude": rng.uniform(37, 42, n_rows).round(3),
        "Longitude": longitude,
    }
    for element, (east, west) in medians.items():
        values = rng.lognormal(np.log(np.where(is_western, west, east)), 0.3)
        values[:3] *= rng.uniform(20, 60, 3) if element in ("As", "Pb") else 1
        cells = [f"{value:.3g}" if value >= 0.15 else "<0.15" for value in values.clip(max=999)]
        columns[f"Top5_{element} (mg/kg)"] = np.array(cells)
    pl.DataFrame(columns).write_csv(path)


def write_cells(folder: Path, n_events: int = 400) -> None:
    """Write six tubes of lymphocytes with debris and doublets. Treatment depletes the B cells."""
    rng = np.random.default_rng(0)
    is_bright = np.array([[1, 1, 0, 0], [1, 0, 1, 0], [0, 0, 0, 1], [0, 0, 0, 0]], dtype=bool)
    spillover = np.eye(4) + 0.12 * np.eye(4, k=1) + 0.02 * np.eye(4, k=-1)
    tubes = []
    for is_treated in np.repeat([False, True], 3):
        shares = rng.dirichlet([160, 90, 40 if is_treated else 120, 50])
        bright = is_bright[rng.choice(4, n_events, p=shares)]
        dyes = np.where(
            bright, rng.lognormal(9, 0.35, bright.shape), rng.normal(0, 120, bright.shape)
        )
        kind = rng.choice(["cell", "debris", "doublet"], n_events, p=[0.8, 0.12, 0.08])
        height = rng.normal(np.where(kind == "debris", 20_000, 70_000), 6_000)
        area = height * rng.normal(np.where(kind == "doublet", 2.1, 1.25), 0.05)
        side = rng.lognormal(np.log(np.where(kind == "debris", 12_000, 35_000)), 0.25)
        channels = {"FSC-A": area, "FSC-H": height, "SSC-A": side}
        tubes.append(channels | dict(zip(MARKERS, (dyes @ spillover).T, strict=True)))
    matrix = ",".join(["4", *MARKERS, *(f"{share:g}" for share in spillover.ravel())])
    keywords = {f"$P{4 + k}S": marker for k, marker in enumerate(MARKERS.values())}
    write_tubes(folder, tubes, keywords | {"$SPILLOVER": matrix})


def write_tubes(folder: Path, tubes: list[dict[str, Floats]], keywords: Mapping[str, str]) -> None:
    """Write an FCS file for each tube, and a sheet that calls the later half of them treated."""
    folder.mkdir(exist_ok=True)
    names = [f"mouse_{number}.fcs" for number in range(1, len(tubes) + 1)]
    for name, channels in zip(names, tubes, strict=True):
        (folder / name).write_bytes(_fcs_of(channels, keywords))
    conditions = np.repeat(["Control", "Treated"], len(tubes) // 2)
    pl.DataFrame({"File": names, "Condition": conditions}).write_csv(folder / "conditions.csv")


def _fcs_of(channels: dict[str, Floats], keywords: Mapping[str, str]) -> bytes:
    events = np.column_stack(list(channels.values())).astype("<f4")
    entries: dict[str, object] = {"$MODE": "L", "$DATATYPE": "F", "$BYTEORD": "1,2,3,4"}
    entries |= {"$TOT": len(events), "$PAR": len(channels), **keywords}
    for number, name in enumerate(channels, 1):
        entries |= {f"$P{number}N": name, f"$P{number}B": 32, f"$P{number}R": 2**18}
    text = "|" + "".join(f"{key}|{value}|" for key, value in entries.items())
    start = 58 + len(text)
    offsets = [58, start - 1, start, start + events.nbytes - 1, 0, 0]
    header = "FCS3.1    " + "".join(f"{offset:8}" for offset in offsets)
    return (header + text).encode() + events.tobytes()


if __name__ == "__main__":
    write_survey(SAMPLES / "values_survey.sav")
    write_visits(SAMPLES / "liver_visits.csv")
    write_soils(SAMPLES / "soils.csv")
    write_cells(SAMPLES / "spleens")

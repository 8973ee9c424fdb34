#!/usr/bin/env python3
"""Remake the sample of pictures: a soft-edged comet that turns through a third of a circle."""

from pathlib import Path

import numpy as np
from PIL import Image

FOLDER = Path(__file__).resolve().parent.parent / "resources/samples/turning_comet"
SIDE, N_PICTURES = 48, 60

if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    y, x = np.mgrid[:SIDE, :SIDE] - (SIDE - 1) / 2
    for degrees in np.arange(N_PICTURES) * 2:
        angle = np.radians(degrees)
        along, across = x * np.cos(angle) - y * np.sin(angle), x * np.sin(angle) + y * np.cos(angle)
        head = np.exp(-((((along - 12) ** 2 + across**2) / 50) ** 2))
        tail = 0.6 * np.exp(-((along / 17) ** 4) - across**2 / (20 * np.exp(along / 14)))
        levels = 255 * np.maximum(head, tail)
        Image.fromarray(levels.round().astype(np.uint8)).save(FOLDER / f"{degrees:03}.png")

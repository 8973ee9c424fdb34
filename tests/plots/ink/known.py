"""The values that the figures are made from. No flip or swap of axes maps them onto themselves."""

import numpy as np

LENGTH = np.array([10.0, 14, 19, 23, 34, 39, 43, 50, 28, 46])
MASS = np.array([260.0, 200, 330, 290, 520, 600, 470, 550, 420, 240])
DEPTH = np.array([75.0, 90, 60, 82, 68, 71, 86, 64, 79, 88])
COLUMNS = {"length": LENGTH, "mass": MASS, "depth": DEPTH}
STEPS = np.array([1, 10, 1])
"""What each column is rounded to."""

SMALL = np.arange(4)
LARGE = np.arange(4, 8)
OTHERS = np.arange(8, 10)
"""These are the rows of two groups, and those that are in neither."""
SELECTED = np.array([1, 5, 9])

LOWER = np.array([[32.0, 450, 80], [12, 310, 63]])
UPPER = np.array([[45.0, 540, 88], [21, 400, 70]])
STRENGTHS = np.array([20.0, 3])
"""These are two boxes, by (box, column)."""
IN_BOXES = [np.array([4, 6]), np.array([2])]
"""The rows that lie in each box, by length and mass."""
MODE = np.array([[25.0, 230, 70], [33, 280, 74], [38, 370, 80]])
"""The lower corner, the centre and the upper corner of a mode."""

MEANS = np.array([[19.0, 300, 76], [39, 500, 73]])
DEVIATIONS = np.array([[3.0, 40, 5], [4.5, 30, 4]])
CORRELATIONS = [0.6, -0.4]
"""These describe two Gaussians. The columns of each are all equally correlated."""

PEAKS = np.array([[38.0, 350, 66], [18, 500, 84], [30, 230, 72]])
RADII = np.array([[4.0, 60, 3], [3, 30, 2], [2, 20, 2]])
"""The first two peaks are confirmed."""
LESSER_PEAK = np.array([27.0, 560, 87])

CURVE = np.array([[12.0, 420, 64], [27, 550, 86], [48, 330, 77]])

SMALL_COUNTS = {11: 2, 12: 7, 13: 4}
LARGE_COUNTS = {13: 1, 16: 3, 17: 5}
OTHER_COUNTS = {19: 2}
SELECTED_COUNTS = {12: 3, 17: 1}
"""These are for histograms: how many rows have each age."""
AGE_BOXES = [(16, 17), (12, 12)]

SIGNAL = np.array([21.0, 29, 22, 28, 84, 76, 85, 75, 80, 46, 54, 50])
HOURS = 101.0 + np.arange(len(SIGNAL))
CUTS = {"Best": (4, 9), "Halves": (6, 10)}
"""Each hierarchy cuts before the first of these places, and then before the second."""
ERRORS = {"Best": [24, 12, 4], "Halves": [24, 21, 15]}
BYTES = {"Best": [100, 300, 900], "Halves": [100, 200, 500]}

PICTURE_SHAPE = (60, 90)
PIECE_COLOURS = [(200, 30, 30), (30, 160, 60), (40, 60, 220)]
"""These fill the left third of a picture, the top quarter of the rest, and what remains."""
PICTURE_COLOURS = [(230, 120, 0), (0, 150, 150), (120, 0, 220), (220, 0, 90)]

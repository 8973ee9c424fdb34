"""What a region's test showed, beyond its being dense."""

BEYOND = "The columns' shapes and correlations do not explain it, and it is more than chance"
APART = "A valley sets its rows apart from others, and it is more than chance"
EXPECTED = "The columns' own shapes and correlations could give it anyway, though it is not chance"

"""What a region's test showed, beyond its being dense."""

BEYOND = "It is more than the columns' shapes and correlations explain"
APART = "It is more than chance, and a valley sets its rows apart from others"
EXPECTED = "The columns' own shapes and correlations could give it anyway, though it is not chance"

"""The papers, as a report cites them."""

CHAU_WONG = (
    "Chau and Wong (1999), Pattern discovery by residual analysis and recursive partitioning"
)
BOLTON_HAND = "Bolton and Hand, Significance tests for patterns in continuous data"
AUTOCLASS = "Stutz, Cheeseman and Hanson, AutoClass: an automatic classification system"
MIRKIN = "Mirkin (1998), Least-squares structuring, clustering, and data processing issues"
GIRARD_IOVLEFF = (
    "Girard and Iovleff (2005), Auto-associative models and generalized principal component "
    "analysis"
)
KULLDORFF = (
    "Kulldorff, Heffernan, Hartman, Assunção and Mostashari (2005), A space-time permutation scan "
    "statistic for disease outbreak detection"
)

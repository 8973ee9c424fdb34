"""The papers, as a report cites them."""

CHAU_WONG = (
    "Chau and Wong (1999), Pattern discovery by residual analysis and recursive partitioning. "
    "IEEE Transactions on Knowledge and Data Engineering"
)
BOLTON_HAND = (
    "Bolton and Hand (2001), Significance tests for patterns in continuous data. "
    "IEEE International Conference on Data Mining"
)
AUTOCLASS = (
    "Stutz, Cheeseman and Hanson, AutoClass: an automatic classification system. "
    "NASA Ames Research Center"
)
MIRKIN = (
    "Mirkin (1998), Least-squares structuring, clustering, and data processing issues. "
    "The Computer Journal"
)
GIRARD_IOVLEFF = (
    "Girard and Iovleff (2005), Auto-associative models and generalized principal component "
    "analysis. Journal of Multivariate Analysis"
)
KULLDORFF = (
    "Kulldorff, Heffernan, Hartman, Assunção and Mostashari (2005), A space-time permutation scan "
    "statistic for disease outbreak detection. PLoS Medicine"
)
CITED_IN_TEXT = {
    "(Hennig, 2007)": "Hennig (2007), Cluster-wise assessment of cluster stability. "
    "Computational Statistics and Data Analysis",
    "(Gower, 1966)": "Gower (1966), Some distance properties of latent root and vector methods "
    "used in multivariate analysis. Biometrika",
}
"""The papers that the sentences on a method cite themselves, by that citation."""

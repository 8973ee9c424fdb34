"""The product's own kinds of figure and layer, apart from those that tests and examples define."""


def family_of(base):
    """Return a class and all its descendants in the product that have been imported."""
    children = [kind for kind in base.__subclasses__() if kind.__module__.startswith("outcrop.")]
    return {base}.union(*map(family_of, children))

"""The catalog's names in groups, each of which gets one test's worth of examples."""

from exactstats import catalog

NONCENTRAL = ("ncx2", "ncf", "nct")


def groups(quantiles=False):
    """Each function is alone, but the methods of a noncentral law, which cost more, share."""
    found = {}
    for name, function in catalog.FUNCTIONS.items():
        if function.is_quantile or not quantiles:
            family = function.family.name
            found.setdefault(family if family in NONCENTRAL else name, []).append(name)
    return found

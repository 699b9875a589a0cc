"""The catalog's names for tests of all of it, which sample in CI and sweep in the deep profile."""

import os
from random import Random

from exactstats import catalog

NONCENTRAL = ("ncx2", "ncf", "nct", "ncbeta")
COSTLY = (
    "studentized_range",
    "dunnett",
    "dunnett_one_sided",
    "correlation",
    "tolerance",
    "control",
    "durbin_watson",
)
"""Integrals. The quick run leaves them to test_integral_tables.py and test_durbin_watson.py."""
DEEP = os.environ.get("EXACTSTATS_PROFILE") == "deep"
DISTRIBUTIONS = [
    name
    for name, family in catalog.FAMILIES.items()
    if family.is_distribution and (DEEP or name not in COSTLY)
]


def has_kernel(function):
    """Whether it is written by hand, so that a fault need not show in any other function."""
    family = function.family
    # All the methods of each of these rest on one sum, which has tests of its own.
    ranks = ("signrank", "mannwhitney", "kendall", "ksone", "kstwo", "kstwobign")
    shared = family.name in (*ranks, "fisher_exact")
    return family.origin is None and family.kernel is not None and not shared


def is_past_a_stated_limit(name, error):
    """Whether a refusal is one that the manual foretells within the usual ranges."""
    summed = name.endswith(".entropy") and "limit on work" in str(error)
    return summed or "exponent is past the limit" in str(error)


def groups(chosen=lambda function: True):
    """Put the names in groups, each of which gets one test's worth of examples.

    A kernel's method is alone. The compiled methods of a family share, as do the costly ones of a
    noncentral law.
    """
    found = {}
    for name, function in catalog.FUNCTIONS.items():
        never = function.family.needs and not function.required  # Such as cauchy.mean.
        family = function.family.name
        if chosen(function) and not never and (DEEP or family not in COSTLY):
            alone = family not in (*NONCENTRAL, *COSTLY) and (DEEP or has_kernel(function))
            found.setdefault(name if alone else family, []).append(name)
    return found


def sample(each=1, chosen=lambda function: True):
    """Take so many names from each group, and the same ones every time."""
    return [
        name
        for group, names in groups(chosen).items()
        for name in (names if DEEP else Random(group).sample(names, min(each, len(names))))
    ]

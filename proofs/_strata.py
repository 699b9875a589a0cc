"""The subspaces on which every projection of a replicated cycle is either 0 or the identity.

The replicates' space splits into the mean, each trend and the rest, and by `orthogonality.py` the
intervals' space into the mean, each wave and the rest. A stratum is the product of one of each.
"""

from collections.abc import Iterator
from itertools import product

from sympy import Expr, S

from exactstats.symbolic.mean_squares import f, k
from exactstats.symbolic.quadratic_forms import Form

Stratum = dict[str, str]


def strata(harmonics: int, trends: int) -> Iterator[tuple[Stratum, Expr]]:
    """Give each stratum with its dimension."""
    slopes = [f"x{degree}" for degree in range(1, trends + 1)]
    waves = [f"{wave}{order}" for order in range(1, harmonics + 1) for wave in "uv"]
    replicates, intervals = (
        {**dict.fromkeys(["mean", *names], S.One), "rest": size - 1 - len(names)}
        for names, size in ((slopes, f), (waves, k))
    )
    for first, second in product(replicates, intervals):
        yield {"replicate": first, "interval": second}, replicates[first] * intervals[second]


def eigenvalue(form: Form, stratum: Stratum) -> int:
    """Totals by a factor keep all its space. Summing over it keeps its mean, or one contrast."""
    return sum(
        times
        for (factors, contrast), times in form.items()
        if all(
            factor in factors
            or part == (contrast.name if contrast and contrast.factor == factor else "mean")
            for factor, part in stratum.items()
        )
    )

"""Two formulas as textbooks give them. Both are right in algebra, and lose digits in doubles."""

import numpy as np


def anova(y, groups):
    """Sums of squares in one pass, from raw sums."""
    parts = [y[groups == group] for group in np.unique(groups)]
    of_means = sum(part.sum() ** 2 / len(part) for part in parts)
    between, within = of_means - y.sum() ** 2 / len(y), (y**2).sum() - of_means
    return {"f": between / (len(parts) - 1) / (within / (len(y) - len(parts)))}


def regress(y, x):
    """The normal equations, neither centred nor scaled."""
    design = np.column_stack([np.ones(len(y)), x])
    return {"coefficients": np.linalg.solve(design.T @ design, design.T @ y)}

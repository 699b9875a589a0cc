"""Time the probit assay against Fisher scoring in NumPy, which gives only the coefficients."""

import numpy as np
from scipy.stats import norm

from exactstats import exact, numeric
from tests.benchmarks.timing import timed


def scoring(y, *, dose, trials, group):
    design = np.column_stack([group[:, None] == np.unique(group), np.log10(dose)])
    beta = np.zeros(design.shape[1])
    for _ in range(100):
        eta = design @ beta
        p, density = norm.cdf(eta), norm.pdf(eta)
        rate = density / (p * (1 - p))
        information = design.T @ (design * (trials * density * rate)[:, None])
        step = np.linalg.solve(information, design.T @ (rate * (y - trials * p)))
        beta += step
        if abs(step).max() < 1e-13:
            break
    return beta[-1]


def main():
    generator = np.random.default_rng(1935)
    for layer in (exact, numeric):  # Imports are not timed.
        layer.probit([1, 5, 7], dose=[1, 2, 4], trials=10)
    for groups, doses in ((24, 4), (200, 5), (1, 5000)):
        dose = generator.uniform(1, 10, groups * doses)
        y = generator.binomial(20, norm.cdf(3 * np.log10(dose) - 1.5))
        columns = {"dose": dose, "trials": 20, "group": np.repeat(range(groups), doses)}
        peer, slope = timed(scoring, y, **columns)
        for layer in (exact, numeric):
            seconds, result = timed(layer.probit, y, **columns)
            assert abs(float(result.slope) / slope - 1) < 1e-10
            print(f"{groups} x {doses}, {layer.__name__}: {seconds:.2f} s, {seconds / peer:.0f} x")


if __name__ == "__main__":
    main()

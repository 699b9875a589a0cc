"""Write the page of correct digits on NIST's sets.

EXACTSTATS_REFERENCE=FOLDER python -m tests.benchmarks.nist > docs/reports/nist.md
"""

import csv
import json
import math
import os
import subprocess
import warnings
from decimal import Decimal
from pathlib import Path

import numpy as np
import scipy
import statsmodels
from scipy.optimize import curve_fit
from scipy.stats import f_oneway
from statsmodels.regression.linear_model import OLS

from exactstats import exact, numeric
from tests import nist

PAGE = """\
# Digits on NIST's reference sets

`python -m tests.benchmarks.nist` writes this page. The sets are from the Statistical Reference
Datasets of the US National Institute of Standards and Technology. The exact layer matches every
certified digit of all 22 linear sets, which the tests check through the command line.

Each entry below is the number of correct digits, up to the 15 that are certified: −log₁₀ of the
relative error, or of the absolute error where the value is 0. "From text" is `--numeric` on the
file, which takes away an origin before it rounds the data to doubles. The other columns all start
from doubles, so part of what they lose is lost before they begin.

## Analysis of variance: the F ratio

| Set | From text | `numeric.anova` | SciPy {scipy} `f_oneway` | R {r} `anova(lm())` |
|---|---:|---:|---:|---:|
{anova}

## Regression: the worst coefficient, and the worst standard error

Each program has its default method and tolerance, and the polynomials are in plain powers. A
coefficient that R leaves out counts as 0 digits.

| Set | From text | `numeric.regress` | statsmodels {statsmodels} `OLS` | R {r} `lm` |
|---|---:|---:|---:|---:|
{regression}

## Nonlinear regression

These are {count} of NIST's 27 sets, certified to 11 digits. Each entry has the worst parameter from
the first start, and then from the second, with each program's defaults. A failure counts as 0.
"Exact" counts the starts from which every certified digit of the parameters, their standard
deviations and the residual sum of squares is matched.

| Set | Exact | `--numeric` | SciPy {scipy} `curve_fit` | R {r} `nls` |
|---|---:|---:|---:|---:|
{nonlinear}"""


def digits(found, certified):
    def one(value, true):
        if not math.isfinite(value):
            return 0
        error = abs(Decimal(value) - Decimal(true)) / (abs(Decimal(true)) or 1)
        return max(0, min(15, -float(error.log10()))) if error else 15

    return f"{min(map(one, map(float, found), certified)):.1f}"


def in_r(script, *arguments):
    command = ["Rscript", "-e", script, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()


def numbers_from_r(expression, path):
    script = f'd <- read.csv(commandArgs(TRUE)); cat(sprintf("%.17g", {expression}))'
    return [math.nan if word == "NA" else float(word) for word in in_r(script, path)]


def anova(path, columns, values):
    groups, y = np.array(columns["group"]), np.array(columns["y"], dtype=float)
    found = [numeric.anova(data, groups).terms[0].f for data in (columns["y"], y)]
    found.append(f_oneway(*(y[groups == name] for name in set(groups))).statistic)
    found += numbers_from_r("anova(lm(y ~ factor(group), d))$F[1]", path)
    return [digits([f], [values["F"]]) for f in found]


def regression(path, columns, values):
    degree, intercept = nist.degree(values), values["intercept"]
    doubles = {name: np.array(column, dtype=float) for name, column in columns.items()}
    names, found = [name for name in columns if name != "y"], []
    for data in (columns, doubles):
        x = {name: data[name] for name in names}
        terms = numeric.regress(data["y"], x, degree=degree, intercept=intercept).coefficients
        found.append(([c.estimate for c in terms], [c.standard_error for c in terms]))
    powers = [doubles[name] ** k for name in names for k in range(1, degree + 1)]
    fit = OLS(doubles["y"], np.column_stack([np.ones(len(powers[0]))] * intercept + powers)).fit()
    found.append((fit.params, fit.bse))
    terms = " + ".join(f"I({name}^{k})" for name in names for k in range(1, degree + 1))
    model = f"lm(y ~ {int(intercept)} + {terms}, d)"
    both = numbers_from_r(f"c(coef({model}), sqrt(diag(vcov({model}))))", path)
    found.append((both[: len(both) // 2], both[len(both) // 2 :]))
    estimates, errors = ([p[k] for p in values["parameters"].values()] for k in ("estimate", "sd"))
    return [f"{digits(b, estimates)}, {digits(s, errors)}" for b, s in found]


def nonlinear(path, values):
    with path.open() as file:
        columns = {head: cells for head, *cells in zip(*csv.reader(file), strict=True)}
    response, model, parameters = (values[key] for key in ("response", "model", "parameters"))
    scope = {name: np.array(column, dtype=float) for name, column in columns.items()}
    scope |= {name: getattr(np, name) for name in ("exp", "log", "sin", "cos", "atan", "pi")}
    estimates, errors = ([p[key] for p in parameters.values()] for key in ("estimate", "sd"))
    certified = [*estimates, *errors, values["residual_sum_of_squares"]]

    def curve(_, *point):
        return eval(model, scope | dict(zip(parameters, point, strict=True)))

    matched, found = 0, [[], [], []]
    for which in ("start1", "start2"):
        start = {name: each[which] for name, each in parameters.items()}
        fit = exact.regress(response, columns, model=model, start=start, digits=11)
        ours = [getattr(c, key) for key in ("estimate", "standard_error") for c in fit.coefficients]
        ours = [Decimal(str(value)) for value in (*ours, fit.residual.sum_of_squares)]
        matched += ours == list(map(Decimal, certified))
        fit = numeric.regress(response, columns, model=model, start=start)
        found[0].append([c.estimate for c in fit.coefficients])
        try:
            first = list(map(float, start.values()))
            found[1].append(curve_fit(curve, None, eval(response, scope), first)[0])
        except RuntimeError:
            found[1].append([math.nan])
        listed = ", ".join(f"{name} = {value}" for name, value in start.items())
        call = f"coef(nls({response} ~ {model}, d, list({listed})))"
        found[2].append(numbers_from_r(f"tryCatch({call}, error = function(e) NA_real_)", path))
    scores = ([f"{min(11, float(digits(b, estimates))):.1f}" for b in pair] for pair in found)
    return [str(matched), *map(", ".join, scores)]


def table(reference, names, measure):
    lines = []
    for name in names:
        path = reference / "nist" / f"{name}.csv"
        with path.open() as file:
            columns = {head: cells for head, *cells in zip(*csv.reader(file), strict=True)}
        cells = measure(path, columns, nist.certified(reference, name))
        lines.append(f"| {name} | {' | '.join(cells)} |")
    return "\n".join(lines)


def main():
    warnings.simplefilter("ignore")
    reference = Path(os.environ["EXACTSTATS_REFERENCE"])
    folder = reference / "nist" / "nonlinear"
    sets = json.loads((folder / "certified.json").read_text())
    rows = ([name, *nonlinear(folder / f"{name}.csv", values)] for name, values in sets.items())
    print(
        PAGE.format(
            scipy=scipy.__version__,
            statsmodels=statsmodels.__version__,
            r=in_r("cat(format(getRversion()))")[0],
            anova=table(reference, nist.ANOVA, anova),
            regression=table(reference, nist.REGRESSION, regression),
            count=len(sets),
            nonlinear="\n".join(f"| {' | '.join(row)} |" for row in rows),
        )
    )


if __name__ == "__main__":
    main()

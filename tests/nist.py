"""NIST's linear reference sets: what to run, and where each certified value is in our JSON."""

import json
import re

ANOVA = ["AtmWtAg", "SiRstv", *(f"SmLs0{i}" for i in range(1, 10))]
REGRESSION = ["Filip", "Longley", "NoInt1", "NoInt2", "Norris", "Pontius"]
REGRESSION += [f"Wampler{i}" for i in range(1, 6)]


def certified(reference, name):
    sets = json.loads((reference / "nist" / "certified.json").read_text())
    return sets["anova" if name in ANOVA else "regression"][name]


def degree(values):
    found = re.search(r"degree (\d+)", values["model"])
    return int(found[1]) if found else 1


def command(name, values):
    if name in ANOVA:
        return "anova --y y --factors group"
    x = "x1,x2,x3,x4,x5,x6" if name == "Longley" else "x"
    origin = "" if values["intercept"] else " --no-intercept"
    return f"regress --y y --x {x} --degree {degree(values)}{origin}"


def pairs(values, result):
    """Give the name, the certified value and ours, for everything that is certified."""
    is_anova = "terms" in result
    model = result["terms"][0] if is_anova else result["regression"]
    ours = {key: result[key] for key in ("r_squared", "residual_sd")}
    ours |= {"n": result["observations"], "F": model["f"]}
    rows = ("between", "within") if is_anova else ("regression", "residual")
    for row, source in zip(rows, (model, result["residual"]), strict=True):
        for key, field in (("df", "df"), ("ss", "sum_of_squares"), ("ms", "mean_square")):
            ours[f"{key}_{row}"] = source[field]
    for key in values.keys() - {"model", "intercept", "parameters"}:
        yield key, values[key], ours[key]
    terms = zip(values.get("parameters", {}).items(), result.get("coefficients", []), strict=True)
    for (key, parameter), term in terms:
        yield key, parameter["estimate"], term["estimate"]
        yield f"sd of {key}", parameter["sd"], term["standard_error"]

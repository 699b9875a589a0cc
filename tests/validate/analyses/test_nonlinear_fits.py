"""`validate nonlinear` passes sound programs, and catches the usual faults."""

import csv
import json

import numpy as np
import pytest
from scipy import optimize

from exactstats.validate import validate_analysis
from exactstats.validate.analyses.curves import Curve


def curve(model, x, b):
    return eval(model, {"exp": np.exp, "x": x, **{f"b{j}": v for j, v in enumerate(b, 1)}})


def sound(y, x, model, start, lost=None, **options):
    fit = optimize.least_squares(lambda b: curve(model, x, b) - y, start, method="lm", **options)
    sd = np.sqrt(2 * fit.cost / (len(y) - (len(start) if lost is None else lost)))
    errors = sd * np.linalg.norm(np.linalg.inv(np.linalg.qr(fit.jac, "r")), axis=1)
    return {"coefficients": fit.x, "standard_errors": errors, "residual_sd": sd}


def stops_early(y, x, model, start):
    return sound(y, x, model, start, ftol=0.9)


def divides_by_n(y, x, model, start):
    return sound(y, x, model, start, lost=0)


def gives_up(y, x, model, start):
    raise RuntimeError("did not converge")


def breaks(y, x, model, start):
    raise KeyError("b1")


@pytest.mark.parametrize(
    ("program", "faults", "limits"),
    [
        (sound, [], ["tolerance"]),
        (stops_early, ["inaccurate"], None),
        (divides_by_n, ["inaccurate"], None),
        (gives_up, [], ["no convergence"]),
        (breaks, ["raised"], []),
    ],
)
def test_verdicts(program, faults, limits, monkeypatch):
    monkeypatch.setattr("exactstats.validate.analyses.findings._MOST_TRIES", 2)
    monkeypatch.setattr("exactstats.validate.analyses.findings._shorter", lambda *_: iter(()))
    report = validate_analysis("nonlinear", python=program, cases=3, ranges={"grade": 0})
    (routine,) = report.routines
    assert [finding.kind for finding in routine.findings] == faults
    assert limits is None or [limit.kind for limit in routine.limits] == limits
    assert report.passed == (program is sound)
    for finding in routine.findings:
        assert len(finding.args["start"]) == finding.args["model"].count("b1") + len(
            {name for name in ("b2", "b3", "b4") if name in finding.args["model"]}
        )


def test_another_minimum_is_told_from_a_point_that_is_none():
    x, model = np.arange(1.0, 21) / 2, "b1*exp(-((x - b2)/b3)*((x - b2)/b3))"
    y = curve(model, x, (9, 5, 2)) + np.cos(7 * x) / 10
    certificate = Curve({"y": y.tolist(), "x": x.tolist(), "model": model, "start": [8, 4, 1]})
    best = sound(y, x, model, [8, 4, 1])["coefficients"]
    assert certificate.is_elsewhere(best * [1, 1, -1])
    assert not certificate.is_elsewhere(best)
    assert not certificate.is_elsewhere(best * [1.01, 1, -1])


def test_vectors_hold_the_model(cli):
    (vector,) = json.loads(cli("vectors nonlinear --cases 1 --format json").out)["vectors"]
    found = sound(*(np.array(v) if isinstance(v, list) else v for v in vector["args"].values()))
    assert vector["statistics"]["residual_sd"]["expected"] == pytest.approx(found["residual_sd"])
    rows = csv.DictReader(cli("vectors nonlinear --cases 1").out.splitlines())
    assert [row["value"] for row in rows if row["name"] == "model"] == [vector["args"]["model"]]

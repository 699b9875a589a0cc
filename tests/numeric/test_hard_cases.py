"""The hard cases in float64, against the proved value at the same doubles."""

import json
import math
from pathlib import Path

import pytest

from exactstats import exact, numeric

CASES = json.loads((Path(__file__).parents[1] / "data" / "hard_cases.json").read_text())


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["function"])
def test_within_a_few_ulps_whatever_the_condition(case):
    family, method = case["function"].split(".")
    arguments = {name: float(text) for name, text in case["args"].items()}
    expected = float(exact.evaluate(case["function"], **arguments))
    got = getattr(getattr(numeric, family), method)(**arguments)
    assert abs(got - expected) <= 64 * math.ulp(expected)

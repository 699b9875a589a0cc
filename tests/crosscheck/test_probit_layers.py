"""The two layers' probit assays agree, in every figure and in what does not exist."""

import math
from dataclasses import fields, is_dataclass

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from exactstats import exact, numeric
from exactstats.exact.figures import Undecided

DOSES = st.sampled_from(["0.001", "0.5", "1", "1.1", "2", "3", "4", "8", "70"])


@st.composite
def assays(draw):
    rows = []
    for time in draw(st.lists(st.integers(0, 30), min_size=1, max_size=5, unique=True)):
        for dose in draw(st.lists(DOSES, min_size=2, max_size=5)):
            trials = draw(st.sampled_from([10, 3, 1, 500]))
            rows.append((draw(st.integers(0, trials)), trials, dose, time))
    return {
        **dict(zip(("y", "trials", "dose", "time"), zip(*rows, strict=True), strict=True)),
        "period": draw(st.sampled_from([12, 7, "30.5"])),
        "logged": draw(st.booleans()),
        "confidence": draw(st.sampled_from(["0.95", "0.5"])),
    }


def pairs(proved, fast, name=""):
    if is_dataclass(fast) and type(proved) is type(fast):
        for field in fields(fast):
            yield from pairs(getattr(proved, field.name), getattr(fast, field.name), field.name)
    elif isinstance(fast, tuple):
        for pair in zip(proved, fast, strict=True):
            yield from pairs(*pair, name)
    else:
        yield name, proved, fast


@settings(max_examples=2 * settings().max_examples)
@given(assays())
# A lot far out in a tail makes chi-squared 1e15 for parallelism, and leaves 104 for linearity.
@example(
    {
        "y": (0, 3, 1, 0, 0, 329, 2, 0, 8, 0, 1, 2, 471, 1),
        "trials": (3, 3, 1, 1, 1, 500, 3, 1, 10, 10, 3, 3, 500, 500),
        "dose": (0.5, 3, 1.1, 2, 2, 70, 1.1, 0.5, 0.001, 0.001, 70, 2, 1, 70),
        "group": tuple("aaabbbcccddeee"),
    }
)
def test_every_figure(arguments):
    for name, proved, fast in pairs(
        exact.probit(**arguments, digits=12), numeric.probit(**arguments)
    ):
        if not isinstance(fast, float) or proved is None:
            assert proved == fast, name
            continue
        if isinstance(proved, Undecided) and proved.radius == "inf":
            assert fast == math.inf, name  # Ten to the power of a vast limit is past both layers.
            continue
        true = float(proved.middle if isinstance(proved, Undecided) else str(proved))
        # On one degree of freedom, a statistic of 1e-13 in place of 0 moves its p-value by 3e-7.
        slack = 1e-6 if name.endswith("p_value") else 1e-10
        assert fast == pytest.approx(true, rel=1e-8, abs=slack), name

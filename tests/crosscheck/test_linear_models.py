"""The two layers agree on regressions, analyses of variance and Cochran's fits."""

from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactstats import DomainError, exact, numeric
from tests.crosscheck.agreement import assert_same, figures

MORE = settings(max_examples=3 * settings().max_examples)


def agree(proved, rough):
    """A p-value must agree in its digits too, however small it is."""
    assert_same(proved, rough)
    for path, true, value in figures(proved, rough):
        if path.endswith("p_value"):
            assert value == pytest.approx(true, rel=1e-7, abs=1e-300), path


def column(draw, values, rows):
    return draw(st.lists(values, min_size=rows, max_size=rows))


@st.composite
def regressions(draw):
    rows, count = draw(st.integers(1, 12)), draw(st.integers(1, 3))
    small = st.integers(-4, 4)
    offset = draw(st.sampled_from([0, 0, 10**12]))
    intercept = bool(offset) or draw(st.booleans())
    y = [offset + Decimal(v) / 10 for v in column(draw, st.integers(-30, 30), rows)]
    x = {name: column(draw, small, rows) for name in "abc"[:count]}
    return (y, x), {
        "degree": draw(st.integers(1, 3)),
        "intercept": intercept,
        "weights": column(draw, st.integers(1, 9), rows) if draw(st.booleans()) else None,
        "classes": column(draw, st.sampled_from("pqr"), rows) if draw(st.booleans()) else None,
        "predict": [column(draw, small, count)],
        "confidence": draw(st.sampled_from(["0.5", "0.95"])),
    }


@st.composite
def experiments(draw):
    rows = draw(st.integers(1, 18))
    factors = {name: column(draw, st.integers(1, 3), rows) for name in "abc"}
    terms = st.lists(st.sampled_from(["a", "b", "c", "a:b", "b:c"]), min_size=1, max_size=3)
    return rows, factors, draw(terms)


@MORE
@given(regressions())
def test_regress(case):
    data, options = case
    agree(exact.regress(*data, **options, digits=15), numeric.regress(*data, **options))


@MORE
@given(experiments(), st.sampled_from([0, 10**12]), st.data())
def test_anova(experiment, offset, data):
    rows, factors, terms = experiment
    y = [offset + Decimal(v) / 10 for v in column(data.draw, st.integers(-9, 9), rows)]
    proved = exact.anova(y, factors, terms=terms, digits=15)
    agree(proved, numeric.anova(y, factors, terms=terms))


@MORE
@given(experiments(), st.booleans(), st.sampled_from([None, None, None, 0, 2]), st.data())
def test_counts(experiment, binomial, steps, data):
    rows, factors, terms = experiment
    options = {"terms": terms, "steps": steps, "family": "binomial" if binomial else "poisson"}
    if binomial:
        options["trials"] = column(data.draw, st.integers(1, 6), rows)
        y = [data.draw(st.integers(0, n)) for n in options["trials"]]
    else:
        y = column(data.draw, st.integers(0, 3) | st.integers(0, 500), rows)
    try:
        proved = exact.anova(y, factors, **options, digits=15)
    except DomainError:
        assert steps
        with pytest.raises(DomainError, match="impossible fitted value"):
            numeric.anova(y, factors, **options)
    else:
        agree(proved, numeric.anova(y, factors, **options))

"""The two layers of periodic regression agree on every field.

Small whole numbers are drawn on purpose: they bring zeros, ties and flat tops.
"""

from fractions import Fraction

from hypothesis import example, given, settings
from hypothesis import strategies as st

from exactstats import exact, numeric
from tests.crosscheck.agreement import assert_same


def outcome(analysis, **options):
    try:
        return analysis(**options)
    except exact.DomainError as refusal:
        return str(refusal)


def check(options):
    true = outcome(exact.periodic, **options, digits=12)
    assert_same(true, outcome(numeric.periodic, **options), rel=1e-7)


def columns(size):
    small, fine = st.integers(1, 4), st.decimals(1, 99, places=2)
    return st.one_of(st.lists(each, min_size=size, max_size=size) for each in (small, fine))


@st.composite
def common_options(draw, size, intervals, replicates):
    return {
        "y": draw(columns(size)),
        "harmonics": draw(st.integers(1, max(1, min(3, (intervals - 1) // 2)))),
        "trend": draw(st.integers(0, min(2, replicates - 1))),
        "covariate": draw(st.none() | st.none() | columns(size)),
        "transform": draw(st.sampled_from([None, None, None, "log", "log10", "sqrt"])),
        "confidence": draw(st.sampled_from(["0.95", "0.61", "0.999"])),
        "normality": draw(st.booleans()),
        "serial": draw(st.booleans()),
        "predict": draw(st.sampled_from([None, [2, "7.3"]])),
    }


@st.composite
def tables(draw):
    k, f = draw(st.sampled_from([3, 4, 5, 6, 7, 8, 12])), draw(st.integers(2, 4))
    options = draw(common_options(k * f, k, f))
    if options["trend"]:
        options["positions"] = [0, 1, 5, 7][:f]
    return options | {
        "time": [Fraction(12 * t, k) + 1 for t in range(k)] * f,
        "replicate": [name for name in "abcd"[:f] for _ in range(k)],
        "unit": "month",
        "origin": draw(st.sampled_from([None, 7, "2.5"])),
        "error": draw(st.sampled_from(["auto", "auto", "combined", "scatter", "interaction"])),
        "pool": draw(st.sets(st.integers(1, options["harmonics"]), max_size=1)),
        "variances": draw(st.booleans()),
        "last_harmonic": k % 2 == 0 and options["covariate"] is None and draw(st.booleans()),
        "month_lengths": k in (4, 6, 12) and draw(st.booleans()),
    }


@st.composite
def uneven(draw):
    f, step = draw(st.integers(1, 3)), draw(st.sampled_from([1, 2, 4, Fraction(37, 10)]))
    times = draw(st.lists(st.integers(0, 11), min_size=5 * f, max_size=8 * f))
    return draw(common_options(len(times), len(set(times)), f)) | {
        "time": [step * t for t in times],
        "replicate": [index % f for index in range(len(times))],
        "unit": "hour",
        "error": draw(st.sampled_from(["auto", "auto", "auto", "scatter", "interaction"])),
        "variance": draw(st.sampled_from([None, "0.7"])),
    }


@settings(max_examples=settings().max_examples // 2)
@given(tables())
def test_complete_tables(options):
    check(options)


@given(uneven())
@example({"y": [1, 5, 2, 2, 7, 4], "time": [0, 3, 7, 11, 13, 20], "period": 24, "harmonics": 2})
def test_uneven_times(options):
    check(options)

"""The two layers give the same fit of random data."""

from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactstats import exact, numeric
from exactstats.analyses.fit import FAMILIES
from tests.crosscheck.agreement import assert_same
from tests.names import DEEP


def chances(fit):
    tests = (test.p_value for test in (fit.goodness, fit.dispersion) if test)
    return (*tests, *((row.below, row.above, row.mass) for row in fit.probabilities))


def samples(elements):
    return st.integers(1, 40).flatmap(lambda n: st.lists(elements, min_size=n, max_size=n))


EXTREMES = [name for name, family in FAMILIES.items() if family.extreme]
KINDS = [["norm"], ["gamma"], EXTREMES, ["binom", "poisson"], ["nbinom"]]
KINDS += [["genextreme"], ["lognorm", "pearson3", "logpearson3"]] * DEEP


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind[0])
@given(data=st.data())
def test_every_figure(kind, data):
    dist = data.draw(st.sampled_from(kind))
    family = FAMILIES[dist]
    options = {"dist": dist, "method": data.draw(st.sampled_from(family.methods))}
    if family.support.integer:
        y = data.draw(samples(st.integers(0, data.draw(st.sampled_from([2, 8, 50])))))
        options["trials"] = max(y) + data.draw(st.integers(1, 9)) if dist == "binom" else None
    else:
        tenths = st.integers(-999, 999).filter(family.support.bounds_hold)
        y = [Decimal(x) / 10 for x in data.draw(samples(tenths))]
    if family.extreme and len(set(y)) > 1 and data.draw(st.booleans()):
        heights = st.lists(st.sampled_from([10, 33, 62]), min_size=len(y), max_size=len(y))
        options |= {"height": data.draw(heights), "standard_height": 10}
    else:
        options["at"] = [y[0], y[-1]]
    options["confidence"] = data.draw(st.sampled_from(["0.5", "0.9", "0.999"]))
    options["quantiles"] = Decimal(data.draw(st.integers(1, 99))) / 100
    options["return_periods"] = data.draw(st.integers(2, 10_000))
    options["min_expected"] = data.draw(st.integers(2, 5))
    proved, rough = exact.fit(y, digits=17, **options), numeric.fit(y, **options)
    # A figure on the scale of the data may be a small difference. A probability may not.
    assert_same(proved, rough, rel=1e-8, abs=1e-10)
    assert_same(chances(proved), chances(rough), rel=1e-8, abs=1e-300)

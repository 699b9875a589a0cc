"""The two layers give the same fit of random data."""

from dataclasses import fields, is_dataclass
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactstats import exact, numeric
from exactstats.models.fitting.plan import FAMILIES


def assert_same(proved, fast, path="fit"):
    if is_dataclass(fast):
        for field in fields(fast):
            name = field.name
            assert_same(getattr(proved, name), getattr(fast, name), f"{path}.{name}")
    elif isinstance(fast, tuple):
        for pair in zip(proved, fast, strict=True):
            assert_same(*pair, path)
    elif isinstance(fast, float):
        # A figure on the scale of the data may be a small difference. A probability may not.
        floor = 1e-300 if path.endswith(("below", "above", "mass", "p_value")) else 1e-10
        assert fast == pytest.approx(float(proved), rel=1e-8, abs=floor), path
    else:
        assert proved == fast, path


def samples(elements):
    return st.integers(1, 40).flatmap(lambda n: st.lists(elements, min_size=n, max_size=n))


EXTREMES = [name for name, family in FAMILIES.items() if family.extreme]
KINDS = [["norm"], ["gamma"], EXTREMES, ["binom", "poisson"], ["nbinom"]]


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
    assert_same(exact.fit(y, digits=17, **options), numeric.fit(y, **options))

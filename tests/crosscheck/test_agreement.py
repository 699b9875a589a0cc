"""The comparison of two results fails whenever it should."""

import math
from dataclasses import dataclass, field, replace

import pytest

from exactstats import exact, numeric
from exactstats.exact import Undecided
from tests.crosscheck.agreement import assert_same

DATA = [1, 2, 4, 6, 7, 9], list("uuvvww")
PROVED, ROUGH = exact.anova(*DATA, digits=15), numeric.anova(*DATA)


@dataclass
class Hidden:
    shown: object
    ignored_by_equality: object = field(compare=False)


def with_last_mean(**change):
    return replace(ROUGH, means=(*ROUGH.means[:-1], replace(ROUGH.means[-1], **change)))


FAULTS = {
    "a wrong digit, deep inside": (PROVED, with_last_mean(mean=8.0000001)),
    "nan": (PROVED, with_last_mean(mean=math.nan)),
    "infinity": (PROVED, with_last_mean(mean=math.inf)),
    "None for a value": (PROVED, with_last_mean(mean=None)),
    "a value for None": (replace(PROVED, r_squared=None), ROUGH),
    "a wrong name": (PROVED, with_last_mean(level="u")),
    "a count that is a float": (PROVED, with_last_mean(count=2.0)),
    "no rows on one side": (PROVED, replace(ROUGH, means=())),
    "no rows on the other": (replace(PROVED, means=()), ROUGH),
    "a refusal on one side": (PROVED, "y has no values"),
    "a refusal on the other": ("y has no values", ROUGH),
    "different refusals": ("y has no values", "x has no values"),
    "the exact layer twice": (PROVED, PROVED),
    "the float64 layer twice": (ROUGH, ROUGH),
    "nothing": (None, None),
    "a result of empty tuples": (Hidden((), ()), Hidden((), ())),
    "a wide enclosure": (Undecided("0", "1"), 0.0),
    "a field that equality ignores": (
        Hidden(PROVED.r_squared, PROVED.r_squared),
        Hidden(ROUGH.r_squared, 0.0),
    ),
}


def test_the_same_result_passes():
    assert_same(PROVED, with_last_mean(mean=8.0))


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_fails(fault):
    with pytest.raises(AssertionError):
        assert_same(*FAULTS[fault])

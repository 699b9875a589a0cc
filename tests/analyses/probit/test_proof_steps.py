"""Each check in the proofs of a probit assay, on a case made to deceive it."""

from types import SimpleNamespace

import pytest
from flint import arb, fmpq

from exactstats import PrecisionError, exact, numeric
from exactstats.analyses.probit.exact.departures import p_value, sparse_lots
from exactstats.analyses.probit.exact.links import cdf
from exactstats.proved.figures import Rounder
from exactstats.proved.precision import working
from tests.analyses.hidden import hidden_zero


def test_the_far_normal_tail_on_a_ball():
    with working(100):
        for end in (-20.0009, -19.9991):
            assert cdf(arb(-20, 0.001)).contains((-end / arb(2).sqrt()).erfc() / 2)


def test_a_lot_that_cannot_be_told_from_sparse_is_refused():
    half = fmpq(1, 2) + hidden_zero()
    line = SimpleNamespace(
        group=SimpleNamespace(lots=[SimpleNamespace(trials=10)]),
        weighing=SimpleNamespace(chances=[(half, half)]),
    )
    with pytest.raises(PrecisionError, match="cannot be told from min_expected"):
        sparse_lots(SimpleNamespace(lines=[line], undosed=[]), fmpq(5))


def test_a_large_chi_squared_has_its_p_value():
    assert str(p_value(fmpq(1200), 2, Rounder(4))) == "2.650e-261"  # It is exp(-600).


@pytest.mark.parametrize(
    ("doses", "responses"),
    [([1, 2, 4], [50, 50, 51]), ([1, 2, 4], [20, 50, 81]), ([1, 2, 5], [20, 50, 80])],
    ids=["nearly flat", "nearly in line", "symmetric in the counts alone"],
)
def test_closed_forms_are_not_taken_for_near_misses(doses, responses):
    proved, rough = (layer.probit(responses, dose=doses, trials=100) for layer in (exact, numeric))
    assert float(proved.slope) == pytest.approx(rough.slope, rel=1e-9)
    assert float(proved.fit.chi_squared) == pytest.approx(rough.fit.chi_squared, rel=1e-6)


@pytest.mark.parametrize("doses", [[1, 2, 2], [1, 2, 4]], ids=["lots that differ", "three doses"])
def test_a_slope_takes_all_of_a_groups_chi_squared_only_with_proof(doses):
    data = {"dose": doses * 2, "trials": 100, "group": list("aaabbb")}
    proved, rough = (layer.probit([20, 45, 70, 10, 60, 65], **data) for layer in (exact, numeric))
    assert float(proved.linearity.chi_squared) == pytest.approx(rough.linearity.chi_squared)

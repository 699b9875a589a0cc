"""Tukey's and Dunnett's methods, against R 4's `TukeyHSD` and SciPy."""

import numpy as np
import pytest
from scipy import stats

from exactstats import exact, numeric
from exactstats.errors import CallError

LAYERS = pytest.mark.parametrize("layer", [exact, numeric], ids=["exact", "numeric"])
PLANTS = np.array(  # R's PlantGrowth (Dobson 1983), in hundredths.
    [
        [417, 558, 518, 611, 450, 461, 517, 453, 533, 514],
        [481, 417, 441, 359, 587, 383, 603, 489, 432, 469],
        [631, 512, 554, 550, 537, 529, 492, 615, 580, 526],
    ]
)
LOST = [0, 1, 14]


def contrasts(layer, lost=(), **options):
    y, groups = (np.delete(c, list(lost)) for c in (PLANTS.ravel(), np.repeat(list("cuv"), 10)))
    result = layer.anova(y, groups, contrasts="group", **options)
    figures = [[float(x) for x in (row.upper, row.p_value)] for row in result.contrasts]
    return result, np.array(figures).T


@LAYERS
@pytest.mark.parametrize(
    ("lost", "name", "upper", "p_values"),
    [
        (
            [],
            "tukey",
            [32.021605141, 118.521605141, 155.621605141],
            [0.390871144202, 0.1979959913, 0.012006423979],
        ),
        (
            LOST,
            "tukey-kramer",
            [14.7743699167, 113.0590690543, 165.3982504891],
            [0.142900525068, 0.233146946468, 0.002351084923],
        ),
    ],
)
def test_tukey(layer, lost, name, upper, p_values):
    result, found = contrasts(layer, lost, adjust="tukey")
    assert found == pytest.approx(np.array([upper, p_values]), rel=1e-6)  # R's are good to that.
    assert {row.adjustment for row in result.contrasts} == {name}
    assert ("Tukey-Kramer" in str(result)) == bool(lost)


@LAYERS
def test_dunnett(layer):
    result, (upper, p_values) = contrasts(layer, adjust="dunnett", control="c")
    theirs = stats.dunnett(*PLANTS[1:], control=PLANTS[0], rng=0)  # By simulation.
    assert p_values == pytest.approx(theirs.pvalue, abs=1e-3)
    assert upper == pytest.approx(theirs.confidence_interval().high, abs=0.2)
    assert {row.adjustment for row in result.contrasts} == {"dunnett"}


@LAYERS
@pytest.mark.parametrize("control", "cuv")
def test_with_unequal_groups_dunnett_gives_way_to_bonferroni(layer, control):
    result, (upper, p_values) = contrasts(layer, LOST, adjust="dunnett", control=control)
    alone = contrasts(layer, LOST, control=control, confidence="0.975")[1]
    assert [*upper, *p_values] == pytest.approx([*alone[0], *2 * alone[1]])
    assert {row.adjustment for row in result.contrasts} == {"bonferroni"}
    assert "Dunnett's method was not used" in " ".join(str(result).split())


@LAYERS
def test_bonferronis_bound_stops_at_1(layer):
    result = layer.anova(
        [1, 9, 2, 9, 3, 4, 9], list("aabbccc"), contrasts="group", adjust="dunnett", control="a"
    )
    assert [row.p_value for row in result.contrasts] == [1, 1]


@LAYERS
def test_equal_groups_that_are_not_equally_far_apart(layer):
    """In these incomplete blocks, neighbouring treatments meet and opposite ones do not."""
    factors = {"block": list("11223344"), "t": list("abbccdda")}
    result = layer.anova([1, 3, 4, 9, 7, 2, 5, 5], factors, contrasts="t", adjust="tukey")
    assert result.contrasts[0].adjustment == "tukey-kramer"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"adjust": "dunnett"}, "name that level"),
        ({"adjust": "tukey", "control": "c"}, "use dunnett"),
    ],
)
def test_a_control_goes_with_dunnett(options, words):
    with pytest.raises(CallError, match=words):
        contrasts(numeric, **options)

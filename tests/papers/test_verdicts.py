"""The verdicts stay as they are, and the rule that gives them does what it says."""

import csv
from decimal import Decimal

import pytest
from flint import ctx

from exactstats import exact, papers
from exactstats.errors import DomainError
from exactstats.papers.amounts import amount
from exactstats.papers.ledger import Ledger


def test_no_verdict_changes(comparison, figures, data):
    with (data / "paper_verdicts.csv").open(encoding="utf-8") as file:
        kept = {(row["paper"], row["where"]): row["verdict"] for row in csv.DictReader(file)}
    assert {key: f.verdict for key, f in figures.items() if f.verdict != "agrees"} == kept
    agreeing = {paper.name: paper.agrees for paper in comparison.papers}
    assert agreeing == {"fisher": 107, "cochran": 162, "bliss": 875, "jurkevich": 0, "thom": 293}
    assert len(figures) == len(comparison.figures)


def test_each_verdict_matches_the_two_figures_shown(comparison):
    for figure in comparison.figures:
        assert (figure.reason is None) == (figure.verdict == "agrees")
        assert figure.reason != "No cause is known.", figure
        if figure.printed[0] not in "<>":
            printed = Decimal(figure.printed)
            units = abs(printed - Decimal(figure.recomputed)).scaleb(-printed.as_tuple().exponent)
            low, high = {"agrees": (0, 0.5), "rounding": (0.5, 1e9), "differs": (1, 1e9)}[
                figure.verdict
            ]
            assert low <= units <= high, figure


def test_one_paper_is_a_part_of_all_whatever_the_precision(comparison):
    with ctx.workprec(10):
        alone = papers.compare("Cochran-1940")
        assert ctx.prec == 10
    assert alone.figures == tuple(f for f in comparison.figures if f.paper == "cochran")


def test_an_unknown_paper_is_refused():
    with pytest.raises(DomainError, match="thom"):
        papers.compare("thon")


def judged(ledger):
    return {figure.where: (figure.verdict, figure.reason) for figure in ledger.figures()}


@pytest.mark.parametrize(
    ("printed", "value", "verdict"),
    [
        ("1.23", "1.2349", "agrees"),
        ("1.23", "1.235", "agrees"),
        ("1.24", "1.235", "agrees"),
        ("1.23", "1.2351", "rounding"),
        ("1.23", "1.2399", "rounding"),
        ("1.23", "1.24", "differs"),
        ("1.230", "1.2349", "differs"),
        ("-1.23", "1.23", "differs"),
        ("5", 4, "differs"),
        ("<0.05", "0.049", "agrees"),
        ("<0.05", "0.051", "differs"),
        (">0.70", "0.71", "agrees"),
        (">0.70", "0.699", "differs"),
    ],
)
def test_the_bounds(printed, value, verdict):
    ledger = Ledger("p", {"x": printed}, {})
    ledger.enter("x", value)
    assert judged(ledger)["x"][0] == verdict


def test_a_whole_unit_is_not_rounding_when_the_value_is_enclosed():
    ledger = Ledger("p", {"mean": "1.4"}, {})
    ledger.enter("mean", exact.describe([1, 2], digits=16).mean)
    assert judged(ledger)["mean"][0] == "differs"


@pytest.mark.parametrize(
    ("third", "hundred_thirds", "verdict", "reason"),
    [
        ("0.33", "33.00", "rounding", "Follows from rounded inputs: third."),
        ("0.33", "32.60", "rounding", "Follows from rounded inputs: third."),
        ("0.33", "32.40", "differs", "No cause is known."),
        ("0.38", "38.00", "differs", "Carried over from third."),
    ],
)
def test_rounding_is_earned_from_inputs_that_do_not_differ(third, hundred_thirds, verdict, reason):
    ledger = Ledger("p", {"third": third, "product": hundred_thirds}, {})
    ledger.enter("third", amount(1) / 3)
    ledger.enter("product", amount(100) / 3, ledger["third"] * 100)
    assert judged(ledger)["product"] == (verdict, reason)


def test_a_note_gives_the_reason_but_never_the_verdict():
    ledger = Ledger("p", {"a": "1.0", "b": "1.0"}, {"a | b": "Only rounding."})
    ledger.enter("a", 1)
    ledger.enter("b", 2)
    assert judged(ledger) == {"a": ("agrees", None), "b": ("differs", "Only rounding.")}

import gc
import math

import pytest

from exactstats import DomainError, catalog, numeric
from exactstats.proved.arrays import quantiles
from exactstats.sampling.precisions import FLOAT32
from exactstats.sampling.space import Scope, Space
from exactstats.validate import assert_accurate, validate, vectors
from exactstats.validate.functions.errors import Judge, Observation
from exactstats.validate.functions.evidence import Fault
from exactstats.validate.functions.findings import _finding, _kept
from exactstats.validate.functions.probes import Prober
from exactstats.validate.functions.reference import Truth
from exactstats.validate.functions.screening import references, screened
from exactstats.validate.runners.replies import Failure
from exactstats.validate.targets.own import own_target

RAISED = Failure("raised", "ValueError")


def kind(name, case, reply, strict=False):
    function = catalog.lookup(name)
    return Judge(Space(function), 1000, strict).verdict(case, Truth(function, case), reply, 0).kind


@pytest.mark.parametrize(
    ("name", "case", "reply", "lenient", "strict"),
    [
        ("schuster.sf", (0.0,), 1 - 2000 * 2**-53, None, None),
        ("schuster.sf", (0.0,), 1 - 2002 * 2**-53, "inaccurate", "inaccurate"),
        ("schuster.sf", (0.0,), 1.001, "out of range", "out of range"),
        ("schuster.sf", (500.0,), math.exp(-500) * (1 + 1e-11), None, "inaccurate"),
        ("schuster.sf", (500.0,), math.exp(-500) * (1 + 1e-9), "inaccurate", "inaccurate"),
        ("schuster.sf", (700.0,), 0.0, "spurious zero", "spurious zero"),
        ("schuster.sf", (720.0,), 0.0, None, "spurious zero"),
        ("schuster.sf", (800.0,), 0.0, None, None),
        ("schuster.sf", (800.0,), 1e-300, "inaccurate", "inaccurate"),
        ("schuster.sf", (1.0,), math.nan, "nan", "nan"),
        ("schuster.logsf", (800.0,), -math.inf, "spurious infinity", "spurious infinity"),
        ("gumbel_r.logcdf", (-800.0,), -math.inf, None, None),
        ("gumbel_r.logcdf", (-800.0,), -1e300, "inaccurate", "inaccurate"),
        ("t.ppf", (0.5, 3.0), 7e-17, None, "inaccurate"),
        ("t.ppf", (0.5, 3.0), 1e-9, "inaccurate", "inaccurate"),
        ("norm.ppf", (1 - 2**-53,), math.inf, None, "spurious infinity"),
        ("norm.ppf", (1.0,), 9.0, "inaccurate", "inaccurate"),
        ("norm.ppf", (1.0,), RAISED, None, None),
        ("norm.ppf", (0.5,), RAISED, "raised", "raised"),
        ("chi2.ppf", (0.1, 3.0), -1.0, "out of range", "out of range"),
        ("gamma.pdf", (0.0, 1.0), -5.0, "out of range", "out of range"),
        ("chi2.pdf", (0.0, 2.0), math.inf, "spurious infinity", "spurious infinity"),
        ("beta.ppf", (1.0, 2.0, 50.0), 7.0, "out of range", "out of range"),
        ("beta.ppf", (1.0, 2.0, 50.0), 0.9, "inaccurate", "inaccurate"),
        ("fisher_g.cdf", (1 / 3, 3), 1e-31, None, "inaccurate"),
        ("gamma.pdf", (0.0, 1.0), 0.0, None, None),
        ("binom.pmf", (0, 3, 0.5), 0.0, "spurious zero", "spurious zero"),
        ("binom.ppf", (0.5, 25, 0.5), 13.0, None, "wrong integer"),
        ("binom.ppf", (0.5, 25, 0.5), 12.5, "wrong integer", "wrong integer"),
        ("binom.ppf", (0.45, 25, 0.5), 13.0, "wrong integer", "wrong integer"),
    ],
)
def test_verdicts(name, case, reply, lenient, strict):
    assert (kind(name, case, reply), kind(name, case, reply, strict=True)) == (lenient, strict)


@pytest.mark.parametrize(
    ("name", "case", "condition"),
    [
        ("schuster.sf", (30.0,), 30),
        ("norm.pdf", (7.0,), 49),
        ("poisson.pmf", (3, 10.0), 7),
        ("invweibull.logcdf", (2.0, 5.0), 5 + 5 * math.log(2)),
    ],
)
def test_condition_numbers_against_calculus(name, case, condition):
    assert Truth(catalog.lookup(name), case).sensitivity.condition == pytest.approx(condition, 1e-4)


def test_a_seed_and_a_number_of_cases_repeat_exactly():
    first, again, other = (
        validate("chi2.logsf", target="scipy", cases=150, seed=seed) for seed in (4, 4, 5)
    )
    assert first == again
    assert first.functions[0].samples == again.functions[0].samples != other.functions[0].samples
    assert first.functions[0].tried == 150


def test_ranges_are_kept_and_both_tails_are_reached():
    options = {"python": lambda x, df: numeric.t.sf(x, df), "ranges": {"df": "20..30"}}
    report = validate("t.sf", cases=300, **options).functions[0]
    assert all(20 <= df <= 30 for _, df in (sample.args for sample in report.samples))
    logs = [numeric.t.logsf(abs(x), df) * math.copysign(1, x) for (x, df), *_ in report.samples]
    for low, high in [(-700, -200), (-40, -5), (-2, 2), (5, 40), (200, 700)]:
        assert any(low < log < high for log in logs)


def test_a_few_possible_cases_end_the_run():
    ranges = {"k": "0..3", "n": 3, "p": 0.5}
    assert validate("binom.cdf", target="numeric", cases=999, ranges=ranges).functions[0].tried == 4


def test_an_undecided_case_is_counted_and_never_passed():
    ranges = {"n": "2e6..3e6", "x": "0.1..0.2"}
    report = validate("fisher_g.sf", python=lambda x, n: 0.0, cases=20, ranges=ranges)
    (function,) = report.functions
    assert (function.tried, function.undecided, report.passed) == (0, 20, False)
    with pytest.raises(AssertionError, match="no proved value"):
        assert_accurate(lambda x, n: 0.0, "fisher_g.sf", cases=20, ranges=ranges)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("t.sf", {}, "exactly one of"),
        ("t.sf", {"target": "scpy"}, "did you mean scipy"),
        ("fisher_g.sf", {"target": "scipy"}, "no counterpart"),
        ((), {"python": math.exp}, "name the one function"),
        ("t.sf", {"python": lambda x: x}, r"must take \(x, df\)"),
        ("t.sf", {"python": "math"}, "module:callable"),
        ("t.sf", {"command": "'open"}, "cannot read the command"),
        ("t.sf", {"target": "numeric", "ranges": {"df": "-3..5"}}, "range of df"),
        ("t.sf", {"target": "numeric", "ranges": {"df": "5..3"}}, "range of df"),
        ("chi2.sf", {"target": "numeric", "ranges": {"df": "inf"}}, "range of df"),
        ("f.sf", {"target": "numeric", "ranges": {"dfn": "inf", "dfd": "inf"}}, "keep one finite"),
        ("t.sf", {"target": "numeric", "ranges": {"dof": "3..5"}}, "did you mean df"),
        ("t.sf", {"target": "numeric", "ranges": {"scale": "-3..5"}}, "the range of scale"),
        ("t.sf", {"target": "numeric", "seconds": math.nan}, "seconds must be"),
        ("t.sf", {"target": "numeric", "max_ulps": -1}, "max_ulps must be"),
        ("clopper_pearson.lower", {"target": "numeric", "ranges": {"k": 9, "n": 3}}, "leave no"),
    ],
)
def test_a_bad_request_is_refused(name, options, message):
    with pytest.raises(DomainError, match=message):
        validate(name, **options)


def test_degrees_of_freedom_are_infinite_only_if_fixed_there():
    for vector in vectors("f.cdf", cases=20, ranges={"dfn": "inf", "dfd": 2, "x": "0.1..100"}):
        assert vector.args["dfn"] == math.inf
        assert vector.expected == pytest.approx(math.exp(-1 / vector.args["x"]), rel=1e-14, abs=0)
    assert all(v.args["df"] < math.inf for v in vectors("t.sf", cases=20, ranges={"df": "1..inf"}))


def test_a_target_is_judged_at_infinite_degrees_of_freedom():
    def findings(root):
        options = {"ranges": {"df": "inf"}, "cases": 30}
        report = validate("t.sf", python=lambda x, df: math.erfc(x / root) / 2, **options)
        return [(found.kind, found.args["df"]) for found in report.functions[0].findings]

    assert (findings(math.sqrt(2)), findings(1.4142)) == ([], [("inaccurate", math.inf)])


@pytest.mark.parametrize(
    ("name", "case", "got", "blamed"),
    [
        ("genpareto.pdf", (0.05, -20.0), math.inf, False),  # The end is 1/20.
        ("genpareto.pdf", (0.0499, -20.0), math.inf, True),
        ("genpareto.pdf", (math.nextafter(0.5, 0), -2.0), math.inf, True),
        ("pearson3.ppf", (0.0, 0.5), -math.inf, False),
        ("pearson3.ppf", (0.0, 0.5), math.inf, True),
        ("pearson3.isf", (0.0, -0.5), math.inf, False),
        ("vonmises.mean", (1.0,), 2e-16, False),
        ("vonmises.mean", (1.0,), 2e-10, True),
    ],
)
def test_what_is_a_matter_of_rounding_or_of_convention(name, case, got, blamed):
    function = catalog.lookup(name)
    verdict = Judge(Space(function), 1000, False).verdict(case, Truth(function, case), got, 0)
    assert (verdict.kind is not None) == blamed


def test_nan_at_a_pole_is_a_convention():
    assert kind("special.gamma", (0.0,), math.nan) is None
    assert kind("special.gamma", (200.0,), math.nan) == "nan"


def test_a_value_is_rounded_once_to_a_short_format():
    # The value is just above a tie of float32. Its nearest double is the tie, which rounds down.
    space = Space(catalog.lookup("x + 2**-24 + 2**-80"), scope=Scope(FLOAT32))
    (near,) = references(space, [(1.0,)])
    assert screened(Judge(space, 0, True), [((1.0,), near, 1.0)], 0, ()) == [None]
    assert Judge(space, 0, True).truth((1.0,)).expected == 1 + 2**-23


@pytest.mark.parametrize(
    ("name", "shapes"), [("beta.ppf", (2.5, 4.0)), ("t.isf", (3.0,)), ("binom.ppf", (30, 0.25))]
)
def test_a_reply_is_only_a_guess_at_a_quantile(monkeypatch, name, shapes):
    space = Space(catalog.lookup(name))
    cases = [(k / 23, *shapes) for k in range(1, 23)]
    right = [Truth(space.function, case).expected for case in cases]
    for wrong in (math.nan, math.inf, 0.0, 1.0, -3.0, 1e300, 5e-324):
        assert references(space, cases, [wrong] * len(cases)) == right
    for factor, step in ((1 + 1e-15, 0), (1 + 1e-12, 0), (1 - 1e-9, 0), (-1, 0), (1, 1), (1, -1)):
        assert references(space, cases, [x * factor + step for x in right]) == right
    asked, guessed = [], quantiles.guessed
    monkeypatch.setattr(quantiles, "guessed", lambda f, c: asked.extend(c.T) or guessed(f, c))
    assert references(space, cases, right) == right
    assert len(asked) < 3


@pytest.mark.parametrize("strict", [False, True])
def test_a_flushed_reply_is_screened_as_it_is_judged(strict):
    judge, case = Judge(Space(catalog.lookup("norm.sf")), 1000, strict), (38.0,)
    truth = judge.truth(case)
    (seen,) = screened(judge, [(case, truth.expected, 0.0)], 0, ())
    assert seen == (None if strict else judge.verdict(case, truth, 0.0, 0))


def test_only_a_long_and_quick_run_keeps_less_than_a_quarter_for_shrinking():
    assert _kept(5, 1, 1e-6, 0) == 1.25
    assert _kept(60, 1, 1e-6, 0) == 6
    assert _kept(60, 1, math.inf, 0) == _kept(60, 1, 0.1, 0) == _kept(60, 2, 1e-6, 4) == 15


def test_a_run_leaves_the_garbage_collector_as_it_was():
    before = gc.get_freeze_count()
    validate("norm.sf", target="numeric", cases=5)
    assert gc.get_freeze_count() == before


def test_an_estimate_alone_makes_no_finding():
    space, right = Space(catalog.lookup("norm.sf")), 0.15865525393145705
    with own_target(lambda x: right, None, space.function) as target:
        prober = Prober(target.function(space.function), Judge(space, 1000, False), 1, 1, math.inf)
        fault = Fault(Observation((1.0,), right, right, "inaccurate", 1e9, 1e9))
        assert _finding(prober, fault, None) is None

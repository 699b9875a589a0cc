"""Which values of a result stand in its row, and the names of their columns."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import fields, is_dataclass
from typing import Any, TypeAlias

from exactstats.analyses.report import plotted

Cells: TypeAlias = Iterator[tuple[str, Any]]

_ESTIMATE = "estimate standard_error"


def row_of(result: Any) -> dict[str, Any]:
    """A kind of result that has no choice of its own here gives all its single values."""
    cells = _CHOSEN.get(type(result).__name__, _singles)(result)
    return {name: value for name, value in cells if value is not None}


def _singles(result: Any) -> Cells:
    for field in fields(result):
        value = getattr(result, field.name)
        nested = is_dataclass(value) and type(value).__module__.startswith("exactstats.analyses")
        if not (field.name.startswith("_") or nested or isinstance(value, tuple)):
            yield field.name, value


def _of(part: Any, names: str, prefix: object = None) -> Cells:
    """These fields of a part that may be None. An estimate or a value goes by the prefix alone."""
    stem = [] if prefix is None else str(prefix).split()
    for name in names.split() if part is not None else ():
        bare = stem and name in ("estimate", "value")
        yield "_".join(stem if bare else [*stem, name]), getattr(part, name)


def _each(parts: Iterable[Any], word: str, key: str, names: str) -> Cells:
    """A key that was given as a number is spelled alike in both layers, whatever the digits."""
    for part in parts:
        yield from _of(part, names, f"{word} {plotted(getattr(part, key)):.15g}")


def _between(result: Any) -> Cells:
    for each in result.between:
        yield f"between_{plotted(each.lower):.15g}_{plotted(each.upper):.15g}", each.probability


def _adjustment(result: Any) -> Cells:
    return _of(result, "length constant correlation unadjusted_mean adjusted_mean")


def _anova(result: Any) -> Cells:
    yield from _of(result, "observations residual_sd")
    for term in result.terms:
        yield from _of(term, "f p_value", term.source)
    yield from _contrasts(result)


def _contrasts(result: Any) -> Cells:
    for each in result.contrasts:
        name = f"{each.term} {each.level} vs {each.versus}"
        yield from _of(each, "difference lower upper p_value", name)


def _bands(result: Any) -> Cells:
    yield "count", result.count
    yield from _each(result.quantiles, "quantile", "probability", "value lower upper")
    yield from _each(result.probabilities, "at", "value", "probability lower upper")


def _correlation(result: Any) -> Cells:
    yield "count", result.count
    yield from _of(result.linear, "mean standard_deviation")
    for pair in result.pairs:
        yield from _of(pair, "correlation p_value", f"{pair.first} {pair.second}")
    yield from _each(result.quantiles, "quantile", "probability", "value")
    yield from _each(result.probabilities, "at", "value", "probability")


def _count_anova(result: Any) -> Cells:
    yield from _anova(result.adjusted) if result.adjusted else ()
    for test in result.theoretical_tests:
        yield from _of(test, "chi_squared p_value", f"{test.source} theoretical")
    yield from _of(result.fit, "chi_squared p_value", "fit")
    yield from _contrasts(result)


def _description(result: Any) -> Cells:
    yield from _of(result, "count mean standard_deviation standard_error lower upper")
    yield from _of(result, "minimum median maximum")
    yield from _between(result)
    yield from _each(result.quantiles, "quantile", "probability", "value")
    yield from _each(result.probabilities, "at", "value", "probability")
    for each in result.efficiencies[1::2]:
        yield from _of(each, "standard_error count", each.estimator.partition(" x ")[0])
    yield from _of(result.skew_effect, "thom known_sd student", "confidence")


def _fit(result: Any) -> Cells:
    yield "n", result.n
    for field in fields(result):
        if type(part := getattr(result, field.name)).__name__ == "FittedParameter":
            yield from _of(part, _ESTIMATE, field.name)
    yield from _each(result.quantiles, "quantile", "probability", "value")
    yield from _each(result.return_levels, "level", "period", "value lower upper")
    yield from _each(result.probabilities, "at", "x", "below above")
    yield from _between(result)
    yield from _each(result.normal_gaps, "periods", "periods", "gap")
    yield from _of(result.goodness, "p_value", "fit")
    yield from _of(result, "limiting_model reason")


def _gtest(result: Any) -> Cells:
    yield from _of(result, "length harmonic period unit semi_amplitude g p_value")
    yield from _of(result.known_variance, "walker_p_value")
    if result.chosen:
        yield from _of(result.chosen.term, "semi_amplitude", "chosen")
        yield from _of(result.chosen, "p_value schuster_p_value", "chosen")


def _harmonic_fit(result: Any) -> Cells:
    yield from _of(result, "count unit constant")
    for place, part in enumerate(result.components, start=1):
        prefix = f"component {place}" if len(result.components) > 1 else ""
        yield from _of(part, "period standard_error", prefix)
        yield from _of(part.waves[0], "semi_amplitude", prefix)
        yield from _of(part.maximum, "time", f"{prefix} maximum")
        yield from _of(part.minimum, "time", f"{prefix} minimum")
    yield from _of(result, "residual_sd r_squared")


def _homogeneity(result: Any) -> Cells:
    yield from _of(result, "count threshold")
    yield from _of(result.run_test, "runs expected p_value finding")
    for shift in result.breaks:
        yield from _of(shift, "difference", f"break {shift.time}")
        yield from _of(shift.student, "p_value", f"break {shift.time}")


def _period(result: Any) -> Cells:
    yield from _of(result, "count period standard_error unit decided")
    yield from _of(result.candidates[0], "explained")
    yield from _of(result.significance, "p_value")


def _periodic(result: Any) -> Cells:
    yield from _of(result, "count period unit")
    yield "origin", result.origin.label or result.origin.time
    yield "mean", result.curve.mean
    for wave in result.curve.waves:
        yield from _of(wave, "semi_amplitude phase", f"harmonic {wave.harmonic}")
    yield from _of(result.curve.maximum, "time label", "maximum")
    for row in result.rows:
        yield from _of(row, "p_value", row.source)
    for each in result.treatments.differences if result.treatments else ():
        name = f"{each.treatment} vs {each.versus} {each.statistic} {each.harmonic or ''}"
        yield from _of(each, "difference p_value", name)


def _phase_groups(result: Any) -> Cells:
    return _of(result, "count explained f p_value reason")


def _probit(result: Any) -> Cells:
    yield from _of(result, "slope slope_standard_error natural")
    for line in result.lines:
        yield from _of(line, "ed50 lower upper", line.group)
    for each in result.effective_doses:
        yield from _of(
            each, "dose lower upper", f"{each.group or ''} ed{plotted(each.percent):.15g}"
        )
    for each in result.potencies:
        yield f"{'_'.join(each.group.split())}_potency", each.potency
        yield from _of(each, "lower upper", f"{each.group} potency")
    yield from _of(result.fit, "p_value", "fit")
    yield from _of(result.parallelism, "p_value", "parallelism")
    yield "separation", result.separation


def _regression(result: Any) -> Cells:
    yield "observations", result.observations
    for place, term in enumerate(result.coefficients):
        tested = " p_value" * (place > 0 or not result.intercept)
        cells = _of(term, _ESTIMATE + tested)
        yield from ((f"{term.term}_{name}", value) for name, value in cells)
    yield from _of(result, "residual_sd r_squared")
    for factor in result.factors:
        yield from _of(factor, "f p_value", factor.source)
    if result.carried:
        yield from _each(result.carried.quantiles, "quantile", "probability", "y")
    yield from _of(result.regression, "p_value") if len(result.coefficients) > 2 else ()
    for place, point in enumerate(result.predictions, start=1):
        yield from _of(point, _ESTIMATE, f"prediction {place}")


_CHOSEN: dict[str, Callable[[Any], Cells]] = {
    "Adjustment": _adjustment,
    "Anova": _anova,
    "Bands": _bands,
    "CountAnova": _count_anova,
    "Description": _description,
    "DistributionFit": _fit,
    "GTest": _gtest,
    "HarmonicFit": _harmonic_fit,
    "Homogeneity": _homogeneity,
    "PeriodSearch": _period,
    "Periodic": _periodic,
    "PhaseGroups": _phase_groups,
    "Probit": _probit,
    "Regression": _regression,
    "SequenceCorrelation": _correlation,
}

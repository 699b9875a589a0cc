"""The difference and ratio methods, in rational arithmetic."""

from collections.abc import Iterable, Sequence
from typing import Any

from flint import fmpq

from exactstats.catalog import NONNEGATIVE, REAL
from exactstats.exact.columns import rationals
from exactstats.exact.empirical import afford_figures, over_root
from exactstats.exact.figures import Figure, Rounder
from exactstats.exact.quantity import ZERO
from exactstats.exact.reals import Scalar
from exactstats.models.climatology.adjustment import Span, is_ratio, no_ratio, plan, source_of
from exactstats.models.indexes import check_indexes
from exactstats.results.adjustment import AdjustedPeriod, Adjustment
from exactstats.series import as_list, complete, is_missing, same_length


def adjust(
    y: Any,
    *,
    method: str,
    time: Any = None,
    reference: Any = None,
    breaks: Any = (),
    periods: Any = None,
    means: Any = None,
    totals: Any = None,
    base: Any = None,
    digits: int = 8,
) -> Adjustment[Figure]:
    """Estimate the mean that `y` would have had if it had always been observed as in one period.

    `method` is "difference" or "ratio". The second station is either a `reference` series at the
    same times, cut at `breaks`, or its `means` or `totals` over `periods`, which are pairs of first
    and last years. `base` is a time in the period to adjust to, by default the last. `y` may have
    gaps.

    >>> result = adjust([1, None, 8, 12], reference=[3, 4, 4, 6], breaks=3, method="ratio")
    >>> print(result.constant, result.adjusted_mean)
    2 8.5000000
    """
    rounded, domain = Rounder(digits), NONNEGATIVE if is_ratio(method) else REAL
    form, given = source_of(reference, means, totals, periods)
    check_indexes({"y": y, "time": time, "reference": reference})
    items, times = as_list(y, "y"), None if time is None else complete(time, "time")
    same_length(y=items, time=times)
    present = [not is_missing(item) for item in items]
    spans, standard, left_out, notes = plan(present, times, breaks, periods, base)
    afford_figures(6 * len(spans), rounded)
    values = rationals([0 if is_missing(item) else item for item in items], "y", domain)
    others = rationals(given, form, domain)
    same_length(**({"y": items} if periods is None else {"periods": spans}), **{form: others})

    def reference_mean(span: Span) -> fmpq:
        if periods is None:
            return _mean(others, span.rows)
        return others[span.place] / (span.length if form == "totals" else 1)

    own = _mean(values, standard.observed)
    other = _mean(others, standard.observed) if periods is None else reference_mean(standard)
    if method == "ratio" and not other:
        raise no_ratio()
    constant = own / other if method == "ratio" else own - other
    rows, total, length = [], ZERO, sum(span.length for span in spans)
    for span in spans:
        level = reference_mean(span)
        adjusted = level * constant if method == "ratio" else level + constant
        total += adjusted * span.length
        seen = _mean(values, span.observed) if span.observed else None
        whole = seen is not None and len(span.observed) == span.length
        rows.append(
            AdjustedPeriod(
                first=span.first,
                last=span.last,
                base=span is standard,
                length=span.length,
                observed=len(span.observed),
                reference_mean=rounded(level),
                unadjusted_mean=rounded(seen),
                adjusted_mean=rounded(adjusted),
                reference_total=rounded(level * span.length),
                unadjusted_total=rounded(_total(values, span.observed)) if whole else None,
                adjusted_total=rounded(adjusted * span.length),
            )
        )
    return Adjustment(
        method=method,
        constant=rounded(constant),
        correlation=rounded(_correlation(values, others, standard.observed))
        if periods is None
        else None,
        length=length,
        left_out=left_out,
        notes=notes,
        unadjusted_mean=rounded(_mean(values, [row for span in spans for row in span.observed])),
        adjusted_mean=rounded(total / length),
        periods=tuple(rows),
    )


def _total(values: Sequence[fmpq], rows: Iterable[int]) -> fmpq:
    return sum((values[row] for row in rows), ZERO)


def _mean(values: Sequence[fmpq], rows: Sequence[int]) -> fmpq:
    return _total(values, rows) / len(rows)


def _correlation(y: Sequence[fmpq], x: Sequence[fmpq], rows: Sequence[int]) -> Scalar | None:
    def products(a: Sequence[fmpq], b: Sequence[fmpq]) -> fmpq:
        return sum((a[row] * b[row] for row in rows), ZERO) - _total(a, rows) * _mean(b, rows)

    square = products(x, x) * products(y, y)
    return over_root(products(x, y), square) if square else None

"""The difference and ratio methods, in float64."""

import math
from typing import Any

import numpy as np

from exactstats.catalog import NONNEGATIVE, REAL
from exactstats.models.climatology.adjustment import is_ratio, no_ratio, plan, source_of
from exactstats.models.indexes import check_indexes
from exactstats.numeric.empirical import Centred, moderate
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
) -> Adjustment[float]:
    """As `exact.adjust`.

    >>> adjust([1, None, 8, 12], reference=[3, 4, 4, 6], breaks=3, method="ratio").adjusted_mean
    8.5
    """
    domain = NONNEGATIVE if is_ratio(method) else REAL
    form, given = source_of(reference, means, totals, periods)
    check_indexes({"y": y, "time": time, "reference": reference})
    items, times = as_list(y, "y"), None if time is None else complete(time, "time")
    same_length(y=items, time=times)
    present = [not is_missing(item) for item in items]
    spans, standard, left_out, notes = plan(present, times, breaks, periods, base)
    values = moderate([0 if is_missing(item) else item for item in items], "y", domain)
    given = complete(given, form)
    others = moderate(given, form, domain)
    same_length(**({"y": items} if periods is None else {"periods": spans}), **{form: others})
    lengths = np.array([span.length for span in spans], dtype=np.float64)
    own, correlation = Centred([items[row] for row in standard.observed], "y"), None
    if periods is None:
        levels = np.array([math.fsum(others[span.rows]) for span in spans]) / lengths
        other = Centred([given[row] for row in standard.observed], form)
        difference, divisor, correlation = own.above(other), other.mean, own.correlation(other)
    else:
        levels = others[[span.place for span in spans]] / (lengths if form == "totals" else 1)
        divisor = float(levels[spans.index(standard)])
        difference = own.mean - divisor
    if method == "ratio" and not divisor:
        raise no_ratio()
    constant = own.mean / divisor if method == "ratio" else difference
    with np.errstate(all="ignore"):
        adjusted = levels * constant if method == "ratio" else levels + constant
        mean = float(np.average(adjusted, weights=lengths))
    sums = [math.fsum(values[span.observed]) for span in spans]
    return Adjustment(
        method=method,
        constant=constant,
        correlation=correlation,
        length=sum(span.length for span in spans),
        left_out=left_out,
        notes=notes,
        unadjusted_mean=math.fsum(sums) / (sum(present) - left_out),
        adjusted_mean=mean,
        periods=tuple(
            AdjustedPeriod(
                first=span.first,
                last=span.last,
                base=span is standard,
                length=span.length,
                observed=len(span.observed),
                reference_mean=level,
                unadjusted_mean=seen / len(span.observed) if span.observed else None,
                adjusted_mean=estimate,
                reference_total=level * span.length,
                unadjusted_total=seen if len(span.observed) == span.length else None,
                adjusted_total=estimate * span.length,
            )
            for span, level, estimate, seen in zip(
                spans, levels.tolist(), adjusted.tolist(), sums, strict=True
            )
        ),
    )

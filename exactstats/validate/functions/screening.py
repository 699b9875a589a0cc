"""Settle in bulk the replies that are plainly right, which spares the judge nearly all."""

import math
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from exactstats.errors import ExactstatsError
from exactstats.proved.arrays import attempted
from exactstats.proved.arrays.quantiles import suggested
from exactstats.sampling.space import Case, Space
from exactstats.validate.functions.errors import Judge, Observation
from exactstats.validate.functions.results import Kind
from exactstats.validate.runners.replies import Reply

_STEP = 2.0**-30
_MARGIN = 4
_FEW = 8
_CANCELLED = 1000  # A reply so much nearer to loc than loc is to 0 keeps too few bits for a guess.


def references(space: Space, cases: Sequence[Case], replies: Sequence[float] = ()) -> list[float]:
    """The nearest double to each value, or NaN if it is refused.

    The target's `replies`, if there are any, serve as guesses from which to prove quantiles.
    """
    function = space.function
    if (
        function.is_quantile and not replies and _FEW < len(cases) < 150
    ):  # Too few for bulk guesses.
        pieces = (cases[start : start + _FEW] for start in range(0, len(cases), _FEW))
        return [value for piece in pieces for value in references(space, piece)]
    table = np.array(cases, float).reshape(-1, len(space.names))
    columns = dict(zip(space.names, table.T, strict=True))
    guesses, count = {}, len(function.required)
    for case, reply in zip(cases, replies if function.is_quantile else (), strict=False):
        loc, scale = space.shift(case)
        if abs(loc) < abs(reply - loc) * _CANCELLED < math.inf:
            guesses[case[:count]] = (reply - loc) / scale
    with suggested(function, guesses):
        return attempted(function, columns).values.tolist()  # type: ignore[no-any-return]


def screened(
    judge: Judge,
    answered: Sequence[tuple[Case, float, Reply]],
    notable: float,
    known: Collection[Kind],
) -> list[Observation | None]:
    """Take each case with its reference and reply, and give None for those that need the judge.

    A gross error of a kind that is already `known` is counted as one more, on an estimate of its
    condition number. Whatever a finding shows is put to the judge again.
    """
    space, precision = judge.space, judge.space.precision
    seen: list[Observation | None] = [None] * len(answered)
    doubtful: list[tuple[int, Observation]] = []
    for place, (case, near, reply) in enumerate(() if precision.digits else answered):
        if near == reply:
            seen[place] = Observation(case, reply, precision.snapped(near))
            continue
        expected = precision.snapped(near)
        # The nearest double is rounded twice over only where it is a tie of a shorter format.
        if not isinstance(reply, float) or 2 * abs(near - expected) >= precision.ulp(near):
            continue
        if reply != reply:
            if "nan" in known and math.isfinite(near) and not space.is_outside(case):
                seen[place] = Observation(case, reply, expected, "nan", math.inf, math.inf)
            continue
        ulps = precision.ulps_between(reply, expected)
        if ulps <= min(notable, judge.max_ulps):
            seen[place] = Observation(case, reply, expected, None, ulps, None if ulps else 0.0)
        elif judge.is_flushed(reply, expected):
            seen[place] = Observation(case, reply, expected)
        elif precision.is_double and precision.smallest_normal <= abs(expected) < math.inf:
            doubtful.append((place, Observation(case, reply, expected, None, ulps)))
    if not doubtful or judge.strict or space.function.is_integer:
        return seen
    conditions = _conditions(space, [each for _, each in doubtful])
    for (place, each), condition in zip(doubtful, conditions, strict=True):
        case, got, scaled = each.case, each.reply, each.ulps / max(1.0, condition)
        assert isinstance(got, float)
        if not condition < 1e7:
            continue
        if _MARGIN * scaled < judge.max_ulps and judge.is_possible(case, got):
            seen[place] = each._replace(scaled=scaled)
        elif scaled > _MARGIN**2 * judge.max_ulps and not judge.is_convention(
            case, got, each.expected
        ):
            kind = judge.kind(case, got, each.expected)
            seen[place] = each._replace(kind=kind, scaled=scaled) if kind in known else None
    return seen


def _conditions(space: Space, seen: Sequence[Observation]) -> list[float]:
    """Estimate condition numbers from one small step in each argument. NaN if that fails."""
    function, table = space.function, np.array([each.case for each in seen], float)
    places = [place for place, span in enumerate(space.ranges) if not span.integer]

    def slopes(method: str, rows: Any) -> Any:
        """The change in the value for a relative change in each argument, and the value."""
        steps = np.eye(len(space.names))[places] * _STEP
        moved = np.concatenate([rows, *(rows * (1 - step) for step in steps)])
        values = _roughly(space, method, moved).reshape(-1, len(rows))
        return abs(values[1:] - values[0]) / _STEP, values[0]

    with np.errstate(all="ignore"):
        if function.is_quantile and function.family.kernel is not None and places[0] == 0:
            # The quantile moves so as to keep its smaller tail, which is far quicker to find.
            q, total = table[:, 0], np.empty(len(table))
            rows = np.column_stack([[each.expected for each in seen], table[:, 1:]])
            upper = (q > 0.5) == (function.method == "ppf")
            for method, chosen in (("logsf", upper), ("logcdf", ~upper)):
                if chosen.any():
                    changes, level = slopes(method, rows[chosen])[0], q[chosen]
                    own = level / np.minimum(level, 1 - level)
                    total[chosen] = (own + changes[1:].sum(axis=0)) / changes[0]
        else:
            changes, values = slopes(function.method, table)
            total = changes.sum(axis=0) / abs(values)
    # At an end of a probability's range the judge holds it still.
    units = [place for place in places if space.ranges[place].domain.is_unit]
    total[np.isin(table[:, units], (0, 1)).any(axis=1) | np.isinf(total)] = np.nan
    return [*total.tolist()]


def _roughly(space: Space, method: str, table: Any) -> Any:
    """Our own float64 kernels are good enough for a slope."""
    family = space.function.family
    if family.kernel is None or not family.is_distribution:
        return np.array(references(space, table))
    from exactstats import numeric

    try:
        named = dict(zip(space.names[1:], table.T[1:], strict=True))
        return getattr(getattr(numeric, family.name), method)(table[:, 0], **named)
    except ExactstatsError:
        return np.full(len(table), np.nan)

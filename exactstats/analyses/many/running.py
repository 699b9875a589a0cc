"""Run the series in batches, here or in workers, and gather their rows into one table."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from exactstats.analyses.many import Plan, Task
from exactstats.analyses.many.result import ManySeries, Series
from exactstats.analyses.many.rows import row_of
from exactstats.analyses.result import Caution
from exactstats.errors import ExactstatsError, quoted
from exactstats.processes import processes
from exactstats.progress import progress_bar

P_VALUE = "p_value"
_MOST_IN_BATCH = 256


class Outcome(NamedTuple):
    """What is kept of a result. `tests` holds each p-value in the form that its layer adjusts."""

    name: tuple[str, ...]
    values: dict[str, Any]
    tests: dict[str, Any]
    notes: tuple[str, ...]
    error: ExactstatsError | None = None


Explain = Callable[[int, ExactstatsError], str]
"""Words the refusal of the series at a place."""


def outcome(
    task: Task,
    solve: Callable[..., Any],
    test: Callable[[Any], Any] = lambda p_value: p_value,
) -> Outcome:
    try:
        if isinstance(task.arguments, ExactstatsError):
            raise task.arguments
        result = solve(**task.arguments)
        result = replace(result, **task.labels) if task.labels else result
        blocks = result._layout().blocks(result, "the series", str, False)
        values = row_of(result)
    except ExactstatsError as error:
        # Its traceback would keep the data of every refused series alive.
        error.__context__ = error.__cause__ = None
        return Outcome(task.name, {}, {}, task.notes, error.with_traceback(None))
    warnings = (block for block in blocks if isinstance(block, Caution))
    notes = dict.fromkeys([*warnings, *task.notes, *getattr(result, "notes", ())])
    tests = {name: test(value) for name, value in values.items() if name.endswith(P_VALUE)}
    return Outcome(task.name, values, tests, tuple(notes))


def gathered(
    plan: Plan,
    work: Callable[[str, list[Task]], list[Outcome]],
    adjust: Callable[[list[Any]], Sequence[Any]],
    explain: Explain | None = None,
) -> ManySeries[Any]:
    """`work` runs a batch of the analysis, and `adjust` gives the q-values of one test."""
    found: list[Outcome] = []
    with progress_bar("Series", plan.progress) as advance:
        advance(0, plan.count)
        for batch in _batches(plan, partial(work, plan.analysis)):
            found += batch
            advance(len(found), plan.count)
    errors = {
        place: explain(place, each.error) if explain else str(each.error)
        for place, each in enumerate(found)
        if each.error is not None
    }
    if len(errors) == len(found):
        first = found[0]
        kind = next(c for c in type(first.error).__mro__ if c.__module__ == "exactstats.errors")
        which = f"every series is refused; {quoted(', '.join(first.name))}: "
        raise kind(which * (len(set(errors.values())) > 1) + errors[0])
    columns = []
    for name in _merged(each.values for each in found):
        columns.append(name)
        if tested := [each for each in found if name in each.tests]:
            columns.append(name.removesuffix(P_VALUE) + "q_value")
            for each, q in zip(tested, adjust([t.tests[name] for t in tested]), strict=True):
                each.values[columns[-1]] = q
    series = tuple(
        Series(
            name=each.name,
            values={name: each.values.get(name) for name in columns},
            error=errors.get(place),
            warnings=tuple(str(note) for note in each.notes if isinstance(note, Caution)),
            notes=tuple(note for note in each.notes if not isinstance(note, Caution)),
        )
        for place, each in enumerate(found)
    )
    return ManySeries(
        analysis=plan.analysis.replace("_", "-"),
        by=plan.by,
        columns=tuple(columns),
        failed=len(errors),
        notes=tuple(plan.notes),
        series=series,
    )


def _batches(plan: Plan, work: Callable[[list[Task]], list[Outcome]]) -> Iterator[list[Outcome]]:
    """In the order of the series. Only a few batches are held at a time."""
    size = min(_MOST_IN_BATCH, 1 + plan.count // (64 * plan.jobs))
    batches = iter(lambda: list(islice(plan.tasks, size)), [])
    if min(plan.jobs, plan.count) == 1:
        yield from map(work, batches)
        return
    with processes(min(plan.jobs, plan.count)) as pool:
        waiting = deque(pool.submit(work, batch) for batch in islice(batches, 4 * plan.jobs))
        while waiting:
            yield waiting.popleft().result()
            waiting.extend(pool.submit(work, batch) for batch in islice(batches, 1))


def _merged(rows: Iterable[Mapping[str, Any]]) -> list[str]:
    """All the names. One that an earlier row lacks follows its neighbour in its own row."""
    names: list[str] = []
    for row in dict.fromkeys(map(tuple, rows)):
        place = 0
        for name in row:
            if name not in names:
                names.insert(place, name)
            place = names.index(name) + 1
    return names

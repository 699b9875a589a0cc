"""Cases for a spreadsheet that cannot be run from here, and the score of its saved answers."""

import math
import os
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cache
from itertools import islice
from random import Random
from typing import Any, NamedTuple

from exactstats import catalog
from exactstats.display import Displayed
from exactstats.errors import CallError, DomainError, ExactstatsError, quoted
from exactstats.numerals import DEFAULT_DIGITS
from exactstats.reading import FileError
from exactstats.reading.source import Source, open_source
from exactstats.reading.workbook import PROVED_CASES, sheet_names, sheet_records
from exactstats.sampling.precisions import FLOAT64
from exactstats.sampling.proposals import Proposals
from exactstats.sampling.ranges import RangeRequest
from exactstats.sampling.space import Case, Scope, Space
from exactstats.validate.fixtures import MOST_MISSES, check_sizes
from exactstats.validate.functions.reference import Truth
from exactstats.validate.targets import Routine
from exactstats.validate.targets.calls import templates
from exactstats.validate.targets.libraries import description

ARGUMENTS = 4
HEADER = (
    *("function", "arguments", *(f"argument {n + 1}" for n in range(ARGUMENTS))),
    *("answer", "proved", "digits", "needed", "verdict", "proved, in full", "format 1"),
)
VERDICTS = ("right", "wrong", "error", "absent")
MOST_DIGITS = 15
"""What a spreadsheet shows, and all that some of them read or save."""

_USUAL_NEED = 12.6  # Below 1e12, only the right count has so many digits.
_MOST_ROWS = 100_000
_LEAST, _MOST = 1e-300, 1e300  # Well inside the sizes that a cell can hold.
_WORST_CONDITION = 1e9  # Past this the slope may understate what rounding an argument does.
# Some spreadsheets take a step for each unit of an argument, and would not open for hours.
_LARGEST = {"v": 100.0, "z": 1e3, "k": 1e5, "n": 1e5, "M": 1e5, "N": 1e5, "mu": 1e5}


@dataclass(frozen=True)
class WorkbookCase:
    """`call` is the spreadsheet's formula, with a placeholder such as `{x}` for each of `args`.

    `expected` is the correctly rounded double, and an answer must have the digits `needed`.
    """

    function: str
    call: str
    args: dict[str, float]
    expected: float
    value: str
    needed: float


@dataclass(frozen=True)
class WorkbookAnswer:
    """One row of a saved workbook. `digits` is None unless the verdict is right or wrong.

    The `verdict` may also be "error", "absent" for a function that the spreadsheet lacks, or
    "changed" for a row whose arguments are no longer those of its proved value.
    """

    row: int
    function: str
    call: str
    answer: str
    expected: float | None
    digits: float | None
    needed: float | None
    verdict: str


@dataclass(frozen=True)
class Scorecard(Displayed):
    """What `check_workbook` found."""

    _writer = "workbook_scores"

    answers: tuple[WorkbookAnswer, ...]

    def counts(self) -> Counter[str]:
        """How many answers have each verdict."""
        return Counter(answer.verdict for answer in self.answers)

    def by_function(self) -> dict[str, "Scorecard"]:
        """The same for each function alone."""
        groups = defaultdict(list)
        for answer in self.answers:
            groups[answer.function].append(answer)
        return {name: Scorecard((*answers,)) for name, answers in groups.items()}


class _Standard(NamedTuple):
    truth: Truth
    needed: float


@cache
def _routines() -> dict[str, Routine[float]]:
    """LibreOffice has Excel's functions, and its file has their domains."""
    return templates(description("libreoffice"))


def _chosen(functions: str | None) -> list[str]:
    """Take names, families and patterns, with commas between."""
    names = []
    for word in map(str.strip, (functions or "*").split(",")):
        found = [n for n in _routines() if fnmatchcase(n, word) or n.startswith(f"{word}.")]
        if not found:
            kin = [n for n in _routines() if n.startswith(word.partition(".")[0] + ".")]
            have = kin or dict.fromkeys(name.partition(".")[0] for name in _routines())
            raise DomainError(
                f"Excel has no function for {quoted(word)}; a workbook can have {', '.join(have)}"
            )
        names += found
    return [*dict.fromkeys(names)]


def workbook_cases(
    functions: str | None = None,
    *,
    cases: int = 50,
    seed: int = 0,
    ranges: Mapping[str, RangeRequest] | None = None,
    digits: int = DEFAULT_DIGITS,
) -> Iterator[WorkbookCase]:
    """Yield `cases` for each of the `functions`, or for each that Excel has.

    >>> case = next(workbook_cases("t.sf"))
    >>> case.call, case.args, case.expected, case.needed
    ('T.DIST.RT({x}, {df})', {'x': 0.6, 'df': 3}, 0.29540060402699453, 12.6)
    """
    check_sizes(cases, digits)
    names, ranges = _chosen(functions), ranges or {}
    if cases * len(names) > _MOST_ROWS:
        raise DomainError(f"a workbook is limited to {_MOST_ROWS:,} cases in all")
    spaces = [_space(name, ranges) for name in names]
    for name in ranges:
        if not any(name in space.names for space in spaces):
            raise CallError(f"no formula of this workbook has the argument {quoted(name)}")
    return (
        case
        for space in spaces
        for case in islice(_cases(space, Random(f"{seed} {space.function.name}"), digits), cases)
    )


def _space(name: str, ranges: Mapping[str, RangeRequest]) -> Space:
    function, routine = catalog.lookup(name), _routines()[name]
    taken = {*routine.shifts, *(argument.name for argument in function.required)}
    limits = dict(routine.ranges)
    for argument in taken & _LARGEST.keys():
        low, high = limits.get(argument, (-math.inf, math.inf))
        limits[argument] = max(low, -_LARGEST[argument]), min(high, _LARGEST[argument])
    own = {argument: ranges[argument] for argument in ranges if argument in taken}
    return Space(function, own, Scope(FLOAT64, routine.integers, limits))


def _cases(space: Space, random: Random, digits: int) -> Iterator[WorkbookCase]:
    name, seen, made, misses = space.function.name, set[Case](), 0, 0
    for proposed in Proposals(space, random):
        case = space.typed([float(f"{number:.{MOST_DIGITS}g}") for number in proposed])
        standard = None if case in seen or case not in space else _standard(space, case)
        seen.add(case)
        misses = 0 if standard else misses + 1
        if standard and (value := standard.truth.digits(digits)):
            made, args = made + 1, space.named(case)
            call = _routines()[name].code.filled({n: f"{{{n}}}" for n in args}, _literal)
            yield WorkbookCase(name, call, args, standard.truth.expected, value, standard.needed)
        if misses == MOST_MISSES:
            break
    if not made:
        raise DomainError(f"these ranges leave no case of {name} that a cell can hold")


def _literal(value: float | str) -> str:
    return value if isinstance(value, str) else repr(value).removesuffix(".0").upper()


def _standard(space: Space, case: Case) -> _Standard | None:
    """The value and the digits to demand of it. None where a spreadsheet cannot fairly be judged.

    The demand is the validator's: an error of 1,000 ulps times the condition number is allowed.
    """
    function = space.function
    if not all(_LEAST <= abs(number) <= _MOST for number in case if number):
        return None
    try:
        if function.is_quantile and not 0 < case[0] < 1:
            return None
        if space.takes_point and (space.is_outside(case) or _is_at_an_end(space, case)):
            return None
        truth = Truth(function, space.named(case))
        if function.is_integer:  # Beside a step, rounding may choose either count.
            low, high = truth.reach(FLOAT64.max_ulps)
            return _Standard(truth, _USUAL_NEED) if 0 < low == high < 1e12 else None
        if not _LEAST <= abs(truth.expected) <= _MOST:
            return None
        condition = max(1.0, truth.sensitivity.condition)
    except ExactstatsError:
        return None
    allowed = FLOAT64.max_ulps * condition * 2.0**-52
    return _Standard(truth, _tenths(-math.log10(allowed))) if condition < _WORST_CONDITION else None


def _is_at_an_end(space: Space, case: Case) -> bool:
    """Whether the support has its ends is a matter of convention."""
    return space.function.family.kind == "continuous" and case[0] in space.support(case[1:])


def _tenths(digits: float) -> float:
    return math.floor(10 * digits) / 10


def correct_digits(answer: float, expected: float) -> float:
    """Count as the workbook's own formula does: from the relative error, rounded down.

    >>> [correct_digits(answer, 2.0) for answer in (2.0, 2.003, 0.0, -1e308)]
    [15.0, 2.8, 0.0, 0.0]
    """
    error = min(max(abs(answer - expected) / abs(expected), 10.0**-MOST_DIGITS), 1.0)
    return _tenths(-math.log10(error)) + 0.0


def check_workbook(
    file: str | os.PathLike[str] | Source, functions: str | None = None
) -> Scorecard:
    """Score the answers in a workbook of `workbook_cases` that a spreadsheet has saved.

    Each value is proved afresh, so nothing rests on the spreadsheet's own scores.
    """
    source = file if isinstance(file, Source) else open_source(file)
    if PROVED_CASES not in sheet_names(source):
        raise FileError(
            "give a function and a file, or else an xlsx workbook from `exactstats vectors`"
        )
    records = sheet_records(source, PROVED_CASES, lambda note: None)()
    if tuple(next(records, (0, [], ""))[1][: len(HEADER)]) != HEADER:
        raise FileError(
            f"the headings of the sheet {PROVED_CASES} have been changed, or are of a later version"
        )
    wanted = functions and _chosen(functions)
    rows = [
        (line, dict(zip(HEADER, [*cells, *[""] * len(HEADER)], strict=False)))
        for line, cells, _ in records
        if any(cells) and (not wanted or cells[0] in wanted)
    ]
    if not rows:
        raise FileError(f"the workbook has no cases{f' of {functions}' * bool(functions)}")
    # A program that cannot calculate leaves the value of a formula blank, or puts 0 there.
    if any(cells["verdict"] in ("", "0") or not cells["answer"] for _, cells in rows):
        raise FileError(
            "the workbook has not been calculated, so there is nothing to judge; open it in the "
            "spreadsheet, enable editing, recalculate, and save it as xlsx"
        )
    return Scorecard(tuple(_answer(line, cells) for line, cells in rows))


@cache
def _space_with(name: str, arguments: Sequence[str]) -> Space:
    shifts = _routines()[name].shifts.intersection(arguments)
    return Space(catalog.lookup(name), scope=Scope(shifts=shifts))


def _as_written(cells: Mapping[str, str]) -> tuple[dict[str, Any], _Standard] | None:
    """A row's arguments and standard, if they still give the value that stands beside them."""
    names = tuple(cells["arguments"].split(", "))
    try:
        space = _space_with(cells["function"], names)
        case = tuple(float(cells[f"argument {n + 1}"]) for n in range(len(names)))
        standard = _standard(space, case) if names == space.names else None
        proved = float(cells["proved"])
    except (KeyError, ValueError):
        return None
    if standard is None or not math.isclose(proved, standard.truth.expected, rel_tol=2e-14):
        return None
    return dict(zip(names, case, strict=True)), standard


def _answer(line: int, cells: Mapping[str, str]) -> WorkbookAnswer:
    name, text = cells["function"], str(cells["answer"])
    if (written := _as_written(cells)) is None:
        return WorkbookAnswer(line, name, "", text, None, None, None, "changed")
    args, (truth, needed) = written
    call, expected = _routines()[name].code.filled(args, _literal), truth.expected
    try:
        answer = float(text)
    except ValueError:
        answer = math.nan
    if not math.isfinite(answer):
        verdict = "absent" if text == "#NAME?" else "error"
        return WorkbookAnswer(line, name, call, text, expected, None, needed, verdict)
    digits = correct_digits(answer, expected)
    # Saving may have cut the answer to 15 digits, which must not be what fails it.
    allowed = (10.0**-needed + 10.0 ** (1 - MOST_DIGITS) / 2) * abs(expected)
    verdict = "right" if abs(answer - expected) <= allowed else "wrong"
    return WorkbookAnswer(line, name, call, repr(answer), expected, digits, needed, verdict)

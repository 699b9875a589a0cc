"""The analyses that can be validated, and the endless sequence of data sets for each.

At grade g the difficulty of a family is about 10**g times that of plain data.
Every value is a double, and the certified values are those of exactly these doubles.
"""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import count
from random import Random
from typing import NamedTuple, TypeAlias

from exactstats import catalog
from exactstats.errors import CallError, DomainError, quoted, unknown
from exactstats.validate.analyses import curves, reference
from exactstats.validate.analyses.results import Data

Family: TypeAlias = Callable[[Random, int], Data]


def _noise(random: Random, count: int) -> list[float]:
    """Values of size 1 with three decimals. They all differ, so no variance is 0 by chance."""
    values: dict[float, None] = {}
    while len(values) < count:
        values[round(random.gauss(0, 1), 3)] = None
    return list(values)


def _plus(signal: Sequence[float], size: float, random: Random) -> list[float]:
    return [s + size * e for s, e in zip(signal, _noise(random, len(signal)), strict=True)]


def _nonzero(random: Random) -> int:
    return random.choice((-1, 1)) * random.randint(1, 9)


def _offset(plain: Family) -> Family:
    def family(random: Random, grade: int) -> Data:
        data = plain(random, 0)
        return data | {"y": [10.0**grade + value for value in data["y"]]}

    return family


def _units(plain: Family) -> Family:
    def family(random: Random, grade: int) -> Data:
        # Up to 1e±60, so that not even a fourth power overflows.
        data, unit = plain(random, 0), 10.0 ** (random.choice((-5, 5)) * grade)
        return data | {"y": [unit * value for value in data["y"]]}

    return family


def _groups(random: Random) -> list[int]:
    return [group for group in range(random.randint(2, 5)) for _ in range(random.randint(3, 8))]


def _separated(random: Random, grade: int) -> Data:
    groups, means = _groups(random), _noise(random, 5)
    return {"y": _plus([means[group] for group in groups], 10.0**-grade, random), "groups": groups}


def _constant_groups(random: Random, grade: int) -> Data:
    groups, means = _groups(random), _noise(random, 5)
    return {"y": [10.0**grade + means[group] for group in groups], "groups": groups}


def _response(columns: Sequence[Sequence[float]], noise: float, random: Random) -> Data:
    rows = [list(row) for row in zip(*columns, strict=True)]
    intercept, slopes = _nonzero(random), [_nonzero(random) for _ in columns]
    line = [intercept + math.fsum(b * v for b, v in zip(slopes, r, strict=True)) for r in rows]
    return {"y": _plus(line, noise, random), "x": rows}


def _predictors(random: Random) -> list[list[float]]:
    count = random.randint(8, 24)
    return [_noise(random, count) for _ in range(random.choice((1, 1, 2, 3)))]


def _close_line(random: Random, grade: int) -> Data:
    return _response(_predictors(random), 10.0**-grade, random)


def _far_predictors(random: Random, grade: int) -> Data:
    data = _close_line(random, 0)
    return data | {"x": [[10.0**grade + value for value in row] for row in data["x"]]}


def _collinear(random: Random, grade: int) -> Data:
    """The last column is nearly the one before, which may be the intercept's."""
    columns = _predictors(random)
    twin = columns[-2] if len(columns) > 1 else [1.0] * len(columns[0])
    columns[-1] = _plus(twin, 10.0**-grade, random)
    # A large residual makes the problem itself as sensitive as the normal equations are.
    return _response(columns, 10.0 ** -random.choice((0, grade, grade)), random)


def _polynomial(random: Random, grade: int) -> Data:
    degree = random.randint(2, 5)
    x = _plus([1.0] * random.randint(12, 24), 10.0 ** (-grade / degree), random)
    powers = [[value**power for value in x] for power in range(1, degree + 1)]
    return _response(powers, 10.0 ** -random.randint(0, grade), random)


def _exact_line(random: Random, grade: int) -> Data:
    count, start = random.randint(8, 24), round(10 ** (grade / 2))
    columns = [random.sample(range(start, start + 50), count) for _ in range(random.randint(1, 3))]
    return _response([[float(value) for value in column] for column in columns], 0, random)


def _rhythm(random: Random, noise: float, arc: float = 1, start: float = 0) -> Data:
    period, harmonics = random.choice((1.0, 24.0, 365.25, 0.48)), random.randint(1, 3)
    phases = [arc * step / 1000 for step in sorted(random.sample(range(1000), 12 + harmonics))]
    waves = [(j + 1, _nonzero(random), random.uniform(0, math.tau)) for j in range(harmonics)]
    curve = [sum(a * math.cos(j * math.tau * x - lag) for j, a, lag in waves) for x in phases]
    time = [period * (start + phase) for phase in phases]
    y = _plus([10 + value for value in curve], noise, random)
    return {"y": y, "time": time, "period": period, "harmonics": harmonics}


def _close_rhythm(random: Random, grade: int) -> Data:
    return _rhythm(random, 10.0**-grade)


def _short_arc(random: Random, grade: int) -> Data:
    return _rhythm(random, 10.0**-grade, arc=10 ** (-grade / 6))


def _late_times(random: Random, grade: int) -> Data:
    return _rhythm(random, 1, start=10.0**grade)


def _whole_wave(random: Random, grade: int) -> list[float]:
    """Six integers that lie exactly on one cycle of a sine curve."""
    a, b = _nonzero(random), _nonzero(random)
    shapes = zip((2, 1, -1, -2, -1, 1), (0, 1, 1, 0, -1, -1), strict=True)
    return [10.0**grade + a * cosine + b * sine for cosine, sine in shapes]


def _exact_rhythm(random: Random, grade: int) -> Data:
    time = [4.0 * step for step in range(6)]
    return {"y": _whole_wave(random, grade), "time": time, "period": 24.0, "harmonics": 1}


def _clear_wave(random: Random, grade: int) -> Data:
    length = random.randint(7, 40)
    step, lag = math.tau * random.randint(1, (length - 1) // 2) / length, random.uniform(0, 6)
    return {"y": _plus([math.cos(step * t - lag) for t in range(length)], 10.0**-grade, random)}


def _exact_wave(random: Random, grade: int) -> Data:
    return {"y": _whole_wave(random, grade) * random.randint(1, 5)}


def _flat_spectrum(random: Random, grade: int) -> Data:
    """Nearly an impulse. Fisher's alternating sum then cancels more, the longer the series."""
    length = 8 + 30 * grade + random.randint(0, 9)
    return {"y": [100.0, *_noise(random, 3), *[0.0] * (length - 4)]}


def _gamma_sample(random: Random, grade: int) -> Data:
    shape = random.uniform(1, 8) / (1 + 3 * grade)
    draws = (random.gammavariate(shape, 1) for _ in range(random.randint(6, 30)))
    return {"y": [max(float(f"{draw:.4g}"), 1e-100) for draw in draws]}


def _gumbel_sample(random: Random, grade: int) -> Data:
    draws = (-math.log(random.expovariate(1)) for _ in range(random.randint(6, 30)))
    return {"y": [round(draw, 3) for draw in draws]}


def _narrow(plain: Family) -> Family:
    def family(random: Random, grade: int) -> Data:
        return {"y": [1 + 10.0**-grade * value for value in plain(random, 0)["y"]]}

    return family


def _outlier(random: Random, grade: int) -> Data:
    return {"y": [*_gumbel_sample(random, 0)["y"], _nonzero(random) * 10.0**grade]}


_ANOVA = {
    "offset": _offset(_separated),
    "tiny variance": _separated,
    "exact fit": _constant_groups,
    "units": _units(_separated),
}
_REGRESS = {
    "offset": _offset(_close_line),
    "collinear": _collinear,
    "offset x": _far_predictors,
    "polynomial": _polynomial,
    "tiny variance": _close_line,
    "exact fit": _exact_line,
    "units": _units(_close_line),
}
_PERIODIC = {
    "offset": _offset(_close_rhythm),
    "short arc": _short_arc,
    "late times": _late_times,
    "tiny variance": _close_rhythm,
    "exact fit": _exact_rhythm,
    "units": _units(_close_rhythm),
}
_GTEST = {
    "offset": _offset(_clear_wave),
    "flat spectrum": _flat_spectrum,
    "tiny variance": _clear_wave,
    "exact fit": _exact_wave,
    "units": _units(_clear_wave),
}
_GAMMA = {
    "offset": _offset(_gamma_sample),
    "tiny variance": _narrow(_gamma_sample),
    "skewed": _gamma_sample,
    "units": _units(_gamma_sample),
}
_GUMBEL = {
    "offset": _offset(_gumbel_sample),
    "tiny variance": _narrow(_gumbel_sample),
    "outlier": _outlier,
    "units": _units(_gumbel_sample),
}


# In this order even a short run meets easy, middling and hard data.
_GRADES = (0, 6, 9, 3, 12, 5, 8, 2, 11, 4, 7, 1, 10)


class DataSet(NamedTuple):
    family: str
    grade: int
    data: Data


class Procedure(NamedTuple):
    name: str
    arguments: tuple[str, ...]
    certificate: type[reference.Certificate]
    families: Mapping[str, Family]

    def data_sets(self, seed: int, grades: list[int]) -> Iterator[DataSet]:
        for turn in count():
            for grade in grades:
                for name, family in self.families.items():
                    random = Random(f"{seed} {self.name} {name} {grade} {turn}")
                    yield DataSet(name, grade, family(random, grade))


_TIMED = ("y", "time", "period", "harmonics")
PROCEDURES = {
    procedure.name: procedure
    for procedure in (
        Procedure("anova", ("y", "groups"), reference.OneWay, _ANOVA),
        Procedure("regress", ("y", "x"), reference.Linear, _REGRESS),
        Procedure("nonlinear", ("y", "x", "model", "start"), curves.Curve, curves.FAMILIES),
        Procedure("periodic", _TIMED, reference.Harmonic, _PERIODIC),
        Procedure("gtest", ("y",), reference.Spectrum, _GTEST),
        Procedure("fit-gamma", ("y",), reference.GammaFit, _GAMMA),
        Procedure("fit-gumbel", ("y",), reference.GumbelFit, _GUMBEL),
    )
}


def lookup(name: str) -> Procedure:
    if not isinstance(name, str) or name not in PROCEDURES:
        raise DomainError(unknown("analysis", str(name), PROCEDURES))
    return PROCEDURES[name]


def means_analysis(name: object) -> bool:
    """Whether a name is an analysis's, or an attempt at one."""
    return (
        isinstance(name, str)
        and bool(re.fullmatch(r"[\w -]+", name))
        and name[:3].lower() in {known[:3] for known in PROCEDURES}
        and catalog.find_family(name) is None
    )


def chosen_grades(ranges: Mapping[str, object] | None) -> list[int]:
    """Read the range of `grade`: one integer, a pair, or text such as "3..6"."""
    for name in ranges or {}:
        if name != "grade":
            raise CallError(f"an analysis has a range only for grade, not for {quoted(name)}")
    request = (ranges or {}).get("grade", (0, max(_GRADES)))
    text = "..".join(map(str, request)) if isinstance(request, tuple | list) else str(request)
    ends = re.fullmatch(r"([0-9]{1,2})(?:\.\.([0-9]{1,2}))?", text)
    if not ends or not int(ends[1]) <= int(ends[2] or ends[1]) <= max(_GRADES):
        raise DomainError(f"grades are integers from 0 to 12, such as 3..6, not {quoted(request)}")
    return [grade for grade in _GRADES if int(ends[1]) <= grade <= int(ends[2] or ends[1])]

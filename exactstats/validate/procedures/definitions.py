"""The analyses that can be validated, and the endless sequence of data sets for each."""

import re
from collections.abc import Iterator, Mapping
from itertools import count
from random import Random
from typing import NamedTuple

from exactstats.errors import CallError, DomainError, quoted, unknown
from exactstats.validate.procedures import certifying, families
from exactstats.validate.procedures.results import Data

# In this order even a short run meets easy, middling and hard data.
_GRADES = (0, 6, 9, 3, 12, 5, 8, 2, 11, 4, 7, 1, 10)


class DataSet(NamedTuple):
    family: str
    grade: int
    data: Data


class Procedure(NamedTuple):
    name: str
    arguments: tuple[str, ...]
    certificate: type[certifying.Certificate]
    families: Mapping[str, families.Family]

    def data_sets(self, seed: int, grades: list[int]) -> Iterator[DataSet]:
        for turn in count():
            for grade in grades:
                for name, family in self.families.items():
                    random = Random(f"{seed} {self.name} {name} {grade} {turn}")
                    yield DataSet(name, grade, family(random, grade))


_PERIODIC = ("y", "time", "period", "harmonics")
PROCEDURES = {
    procedure.name: procedure
    for procedure in (
        Procedure("anova", ("y", "groups"), certifying.OneWay, families.ANOVA),
        Procedure("regress", ("y", "x"), certifying.Linear, families.REGRESS),
        Procedure("periodic", _PERIODIC, certifying.Harmonic, families.PERIODIC),
        Procedure("gtest", ("y",), certifying.Spectrum, families.GTEST),
        Procedure("fit-gamma", ("y",), certifying.GammaFit, families.GAMMA),
        Procedure("fit-gumbel", ("y",), certifying.GumbelFit, families.GUMBEL),
    )
}


def lookup(name: str) -> Procedure:
    if not isinstance(name, str) or name not in PROCEDURES:
        raise DomainError(unknown("analysis", str(name), PROCEDURES))
    return PROCEDURES[name]


def means_analysis(name: str) -> bool:
    """Whether a name is an analysis's, or an attempt at one. No function starts as they do."""
    return "." not in name and name[:3].lower() in {known[:3] for known in PROCEDURES}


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

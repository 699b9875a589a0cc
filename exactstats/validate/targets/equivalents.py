"""Turn another system's call, as `catalog.equivalents` lists it, into a template of ours."""

import re
from collections import defaultdict
from collections.abc import Mapping
from fnmatch import fnmatchcase
from functools import cache

from exactstats.catalog import Function
from exactstats.catalog.equivalents import Equivalent, systems

_ARGUMENT = re.compile(r"(?<![\w.])(?!TRUE|FALSE)[A-Za-z_]\w*(?=[,)])")
_INNER = r"(?:[^(),]|\([^()]*\))+"


def template(
    system: str, function: Function, given: Mapping[str, str], named: str, inner: bool = False
) -> str | None:
    """The system's call for a function, if it has one whose name fits the pattern `named`.

    A call whose arguments are not simply ours is used only with `given`, which states those in our
    terms. Of several, the one with the most arguments is taken. `inner` asks for only the part
    that bears the name.

    >>> from exactstats.catalog import lookup
    >>> template("gsl", lookup("weibull_min.sf"), {}, "*")
    'gsl_cdf_weibull_Q({x}, {scale}, {c})'
    >>> template("gsl", lookup("lognorm.sf"), {}, "*") is None
    True
    >>> template("boost", lookup("lognorm.sf"), {"location": "0"}, "*", inner=True)
    'lognormal_distribution(0, {s})'
    """
    found = []
    for each, parts in _by_function(system).get(function.name, ()):
        stated = {}
        for argument, part in zip(function.arguments, parts, strict=False):
            name, _, value = part.strip().rpartition("=")
            stated[name or argument.name] = value
        needed = _ARGUMENT.findall(each.call)
        plain = {theirs: f"{{{ours}}}" for ours, theirs in stated.items() if theirs in needed}
        bound, is_plain = plain | dict(given), len(plain) == len(stated)
        if (is_plain or given) and {*needed} <= bound.keys() and fnmatchcase(each.name, named):
            found.append(((is_plain, len(needed)), each, bound))
    if not found:
        return None
    _, each, bound = max(found, key=lambda choice: choice[0])
    call = re.findall(rf"{re.escape(each.name)}\([^()]*\)", each.call)[0] if inner else each.call
    return _ARGUMENT.sub(lambda word: bound[word[0]], call)


@cache
def _by_function(system: str) -> dict[str, list[tuple[Equivalent, list[str]]]]:
    """The equivalents that are one call of a function of ours, each with its arguments."""
    found = defaultdict(list)
    for each in systems()[system].equivalents:
        if call := re.fullmatch(r"([\w.]+)\(((?:[^()]|\([^()]*\))*)\)", each.formula):
            found[call[1]].append((each, re.findall(_INNER, call[2])))
    return found

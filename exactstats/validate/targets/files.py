"""Read and check the file that describes a library. docs/methods/targets.md gives the format."""

import os
import re
import tomllib
from collections.abc import Iterator, Mapping
from typing import Any

from exactstats.catalog.equivalents import systems
from exactstats.errors import DomainError, quoted, unknown
from exactstats.overwriting import mark_read

FORMAT = 1
_LARGEST_FILE = 10**6
_SHORT = ("float64", "float32")
PRECISIONS = {
    "python": (*_SHORT, "float16", "bfloat16", "digits"),
    "r": _SHORT[:1],
    "c": _SHORT,
    "c++": _SHORT,
    "java": _SHORT,
    "node": _SHORT[:1],
    "gnumeric": _SHORT[:1],
    "libreoffice": _SHORT[:1],
    "program": (*_SHORT, "float16", "bfloat16", "digits"),
}
"""Each runner, and the precisions that it can work in."""

# A list is one of texts.
_TOP = {"format": int, "title": str, "runner": str, "precisions": list, "functions": dict}
_TOP |= {"analyses": dict, "package": str, "command": list, "options": list, "classpath": list}
_TOP |= {"version": dict, "install": str, "digits": int}
_FUNCTIONS: dict[str, type] = {
    "imports": str,
    "calls": dict,
    "methods": dict,
    "setup": str,
    "preload": list,
}
_FUNCTIONS |= {
    "arrays": bool,
    "compiles": bool,
    "gigabytes": int,
    "equivalents": str,
    "every": dict,
}
_CALL: dict[str, type] = {
    "call": str,
    "imports": str,
    "when": str,
    "methods": list,
    "integers": list,
}
_CALL |= {"ranges": dict, "inside": bool, "poles": bool, "caveat": str, "given": dict, "named": str}
_ROUTINE = dict.fromkeys(("analysis", "name", "code", "takes", "stopping", "cut_off"), str)
_ONLY_FOR = {
    **dict.fromkeys(("package", "preload", "arrays", "compiles", "gigabytes", "when"), ("python",)),
    "analyses": ("python", "r"),
    "command": ("r", "c", "c++", "node", "program"),
    "options": ("c", "c++"),
    "classpath": ("java",),
    "setup": ("python", "c", "c++", "java"),
    "version": ("c", "c++", "java", "node"),
    "digits": ("python", "program"),
    "imports": ("python", "r", "c", "c++", "java", "node"),
}
_WORDS = {int: "a whole number", str: "text in quotes", bool: "true or false", dict: "a table"}
_WORDS |= {list: 'a list of texts, as in ["a", "b"]'}


def read(path: str | os.PathLike[str]) -> dict[str, Any]:
    mark_read(path)
    try:
        with open(path, "rb") as file:
            raw = file.read(_LARGEST_FILE + 1)
        if len(raw) > _LARGEST_FILE:
            raise DomainError("it is past the limit of 1 MB")
        text = raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        return checked(tomllib.loads(re.sub(r"\r\n?", "\n", text)))
    except OSError as error:
        raise DomainError(f"cannot read {path}: {error.strerror}") from None
    except DomainError as error:
        raise DomainError(f"{path}: {error}") from None
    except UnicodeError:
        raise DomainError(f"{path} is not UTF-8 text; save it as that") from None
    except (ValueError, RecursionError) as error:
        raise DomainError(f"{path} is not TOML: {error}") from None


def checked(file: dict[str, Any]) -> dict[str, Any]:
    """Refuse what is miswritten, and make each call a table under its whole name."""
    if file.get("format", FORMAT) != FORMAT:
        raise DomainError(f"this version reads format {FORMAT}, not {quoted(file['format'])}")
    runner = file.get("runner")
    if not isinstance(runner, str):
        raise DomainError(f"it needs a runner, at the top: one of {', '.join(PRECISIONS)}")
    runner = file["runner"] = runner.lower()
    if runner not in PRECISIONS:
        raise DomainError(unknown("runner", runner, PRECISIONS))
    _keys(file, _TOP, runner, "the file", "title", *["command"] * (runner == "program"))
    for name in file.setdefault("precisions", [*PRECISIONS[runner]]):
        if name not in PRECISIONS[runner]:
            raise DomainError(unknown(f"precision for {runner}", name, PRECISIONS[runner]))
    if "version" in file:
        _keys(file["version"], {"imports": str, "call": str}, "", "version", "call")
    if "functions" in file or "analyses" not in file:
        section = file.get("functions", {})
        _keys(section, _FUNCTIONS, runner, "[functions]", "calls")
        for method, words in section.get("methods", {}).items():
            _keys(words, _alike(words, str), "", f"the method {method}")
        if (system := section.get("equivalents")) and system not in systems():
            raise DomainError(unknown("system", system, systems()))
        _keys(every := section.get("every", {}), _CALL, runner, "[functions.every]")
        section["calls"] = dict(_calls(section["calls"], runner, every))
    if "analyses" in file:
        _keys(
            file["analyses"],
            {"preload": list, "routines": object},
            runner,
            "[analyses]",
            "routines",
        )
        routines: Any = file["analyses"]["routines"]
        if not isinstance(routines, list):
            raise DomainError("head each routine with [[analyses.routines]]")
        for entry in routines:
            where = "each [[analyses.routines]]"
            _keys(entry, {**_ROUTINE, "tolerance": dict}, runner, where, "analysis", "name", "code")
            _keys(limits := entry.get("tolerance", {}), _alike(limits, str), "", "a tolerance")
    return file


def _calls(
    calls: Mapping[str, Any], runner: str, every: Mapping[str, Any], head: str = ""
) -> Iterator[tuple[str, dict[str, Any]]]:
    for key, entry in calls.items():
        if entry is False:
            yield head + key, {}
            continue
        rule: Any = {"call": entry} if isinstance(entry, str) else entry
        if isinstance(rule, dict) and rule and not head and not rule.keys() & _CALL.keys():
            # To TOML, norm.sf unquoted is two keys.
            yield from _calls(rule, runner, every, f"{key}.")
            continue
        _keys(rule, _CALL, runner, where := f"the entry for {head}{key}")
        rule = {**every, **rule, "ranges": every.get("ranges", {}) | rule.get("ranges", {})}
        _keys(rule, _CALL, runner, where, "call")
        _keys(given := rule.get("given", {}), _alike(given, str), "", where)
        for name, ends in rule.get("ranges", {}).items():
            is_pair = isinstance(ends, list) and [type(e) in (int, float) for e in ends] == [1, 1]
            if not (is_pair and ends[0] <= ends[1]):
                raise DomainError(f"in {head}{key}, write the range of {name} as [low, high]")
        yield head + key, rule


def _alike(table: object, kind: type) -> dict[str, type]:
    return dict.fromkeys(table if isinstance(table, dict) else (), kind)


def _keys(table: object, kinds: Mapping[str, type], runner: str, where: str, *needed: str) -> None:
    if not isinstance(table, dict):
        raise DomainError(f"{where} must be a table, not {quoted(table)}")
    for key, value in table.items():
        if key not in kinds:
            raise DomainError(f"in {where}, {unknown('key', key, kinds)}")
        if runner and runner not in _ONLY_FOR.get(key, (runner,)):
            raise DomainError(f"{key} is for {', '.join(_ONLY_FOR[key])}, not for {runner}")
        items = value if kinds[key] is list and isinstance(value, list) else ()
        if not (isinstance(value, kinds[key]) and all(isinstance(item, str) for item in items)):
            raise DomainError(f"in {where}, {key} must be {_WORDS[kinds[key]]}")
    for key in needed:
        if not table.get(key):
            raise DomainError(f"{where} needs {key}")

"""Users' own families and functions, from keywords or from a TOML file with the same keys."""

import codecs
import logging
import os
import re
import tomllib
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Any

from exactstats import catalog
from exactstats.catalog import Family, faces
from exactstats.errors import DomainError, ExactstatsError, quoted, unknown
from exactstats.formulas.arguments import as_formula
from exactstats.formulas.parser import is_name, parse
from exactstats.formulas.vocabulary import WORDS
from exactstats.overwriting import mark_read
from exactstats.proved.arguments import read_number
from exactstats.proved.default_law import claims
from exactstats.proved.evaluation import Proved

_VARIABLES = {"pdf": "x", "pmf": "k", "cdf": "", "sf": "", "ppf": "q", "formula": ""}
_KEYS = ("parameters", "constraints", "support", *_VARIABLES, "title", "about", "usual", "example")
_LARGEST_FILE = 1_000_000


def define(name: str, /, **keys: Any) -> Any:
    """Define a distribution or a function, and return it as `exact` would offer it.

    A distribution gives `pdf` (in x) or `pmf` (in k), and may give `cdf`, `sf` and `ppf` (in q).
    Its `support` is a pair of numbers or formulas. A function gives one `formula`. `parameters`
    maps each name to "real", "positive", "nonnegative", "probability", "count", "integer" or an
    interval such as "(0, 1]". `constraints` lists orders such as "n <= M".

    The name then works wherever ours do. A false claim raises `DomainError` with the evidence.
    What can only be assumed is logged, and kept in the result's `notes`.

    >>> wedge = define("wedge", parameters={"a": "positive"}, support=[0, 1], pdf="a*x**(a - 1)")
    >>> print(wedge.ppf("0.25", a=2, digits=5))
    0.50000
    """
    return _defined(name, keys, logging.getLogger("exactstats").warning)


def load_definitions(
    path: str | os.PathLike[str], *, notify: Callable[[str], None] | None = None
) -> dict[str, Any]:
    """Define each table of a TOML file in turn, as `define` would. Later ones may call earlier."""
    tables = read_toml(path, "definitions")
    if not tables or not all(isinstance(keys, dict) for keys in tables.values()):
        raise DomainError(f"{path} must hold definitions, each under a heading such as [name]")
    notify = notify or logging.getLogger("exactstats").warning
    try:
        return {name: _defined(name, keys, notify) for name, keys in tables.items()}
    except ExactstatsError as error:
        raise type(error)(f"{path}: {error}") from None


def read_toml(path: str | os.PathLike[str], what: str) -> dict[str, Any]:
    """Read a user's file, keeping each decimal as it is written."""
    mark_read(path)
    try:
        with Path(path).open("rb") as file:
            raw = file.read(_LARGEST_FILE + 1)
        if len(raw) > _LARGEST_FILE:
            raise DomainError(f"{path} is past the limit of 1 MB for {what}")
        return tomllib.loads(_decoded(raw), parse_float=Decimal)
    except OSError as error:
        raise DomainError(f"cannot read {path}: {error.strerror}") from None
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        advice = "; put a range in quotes" * bool(re.search(rb"=\s*[-0-9.]+\.\.", raw))
        raise DomainError(f"{path} is not TOML: {error}{advice}") from None


def _decoded(raw: bytes) -> str:
    """TOML is UTF-8, but editors on Windows save it in other ways too."""
    wide = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return raw.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError:
        return raw.decode("cp1252", errors="replace")


def _defined(name: str, keys: Mapping[str, Any], notify: Callable[[str], None]) -> Any:
    if not (isinstance(name, str) and is_name(name)) or name.startswith("_") or name == "special":
        raise DomainError(f"{quoted(name)} cannot be a name: use letters, digits and _")
    try:
        family = _stated(name, keys)
    except ExactstatsError as error:
        raise type(error)(f"in {name}, {error}") from None
    if family.is_distribution:
        family = claims.checked_family(family)
    notes = [note] if (note := claims.note(family)) else []
    if name in catalog.FAMILIES:
        notes.append(f"{name}: wherever it is given by name, this definition now hides ours")
    for note in notes:
        notify(note)
    catalog.register([family])
    offered: Any = faces.offered(family, Proved)
    offered.notes = tuple(notes)
    return offered


def _stated(name: str, keys: Mapping[str, Any]) -> Family:
    for key in keys:
        if key not in _KEYS:
            raise DomainError(unknown("key", key, _KEYS))
    texts = {key: _text(keys[key], key) for key in _VARIABLES if key in keys}
    lone = "formula" in texts
    if lone and (len(texts) > 1 or "support" in keys):
        raise DomainError("a formula goes with no support and no other formula")
    if {"pdf", "pmf"} <= texts.keys() or not texts.keys() - {"ppf"}:
        raise DomainError("one of pdf, pmf and formula is needed")
    if (lone and name in WORDS and (WORDS[name].native or name == "sqrt")) or name == "sum":
        raise DomainError("the name is one of the formula language's own")
    variable = "k" if "pmf" in texts else "x"
    parameters = _table(keys, "parameters")
    if lone and "parameters" not in keys:
        parameters = dict.fromkeys(
            parse(texts["formula"], scope=catalog.defined()).arguments, "real"
        )
    reserved = ("digits", "decimals", *(() if lone else (variable, "q", "loc", "scale")))
    for key in parameters:
        if not (isinstance(key, str) and is_name(key)) or key in reserved or key.startswith("_"):
            hint = "; every distribution has loc and scale already" * (key in ("loc", "scale"))
            raise DomainError(f"{quoted(key)} cannot be the name of a parameter{hint}")
    support = _support(keys.get("support"), lone)
    scope: dict[str, Family] = {}
    for key, text in (*texts.items(), *(("support", end) for end in support or ())):
        own = [] if lone or key == "support" else [_VARIABLES[key] or variable]
        scope |= _check_names(key, text, [*own, *parameters])
    constraints = keys.get("constraints", ())
    if not isinstance(constraints, Sequence):
        raise DomainError(
            f'constraints must be a list such as ["n <= M"], not {quoted(constraints)}'
        )
    family = catalog.family(
        name,
        title=" ".join(str(keys.get("title", "")).split()),
        about=str(keys.get("about", "")),
        parameters=parameters,
        constraints=[constraints] if isinstance(constraints, str) else constraints,
        support=support,
        usual={key: _range(ends, key) for key, ends in _table(keys, "usual").items()},
        example={key: _text(value, key) for key, value in _table(keys, "example").items()},
        **texts,  # type: ignore[arg-type]
    )
    return replace(family, scope=scope)


def _table(keys: Mapping[str, Any], key: str) -> Mapping[str, Any]:
    table = keys.get(key, {})
    if not isinstance(table, Mapping):
        raise DomainError(f"{key} must be a table of names, not {quoted(table)}")
    return table


def _text(value: Any, key: str) -> str:
    """A formula as text. A plain number is one too."""
    text = value if isinstance(value, str) else as_formula(value)
    return str(read_number(value, key)) if text is None else " ".join(text.split())


def _support(ends: Any, lone: bool) -> tuple[str, str] | None:
    if lone:
        return None
    if isinstance(ends, str) or not isinstance(ends, Sequence) or len(ends) != 2:
        raise DomainError('support must be a pair of ends, such as [0, 1] or ["-inf", "inf"]')
    return _text(ends[0], "support"), _text(ends[1], "support")


def _range(ends: Any, name: str) -> tuple[float, float]:
    try:
        low, high = map(float, ends)
    except (TypeError, ValueError):
        low = high = 0.0
    if not low < high:
        raise DomainError(f"the usual range of {name} must be a pair of numbers, low and high")
    return low, high


def _check_names(key: str, text: str, known: Collection[str]) -> Mapping[str, Family]:
    """Parse one formula, and give the user's families that it calls."""
    try:
        parsed = parse(text, scope=catalog.defined())
    except ExactstatsError as error:
        raise type(error)(f"{key}: {error}") from None
    for name in parsed.arguments:
        if name not in known:
            allowed = ", ".join(known) or "no name"
            raise DomainError(f"{key} uses {name}, which is no parameter; it may use {allowed}")
    return parsed.scope

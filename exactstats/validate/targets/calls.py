"""Find the entry of a library's file that stands for a function, and fill in its template."""

from collections.abc import Mapping, Sequence
from fnmatch import fnmatchcase
from typing import Any, cast

from exactstats import catalog
from exactstats.catalog import Function, is_ours
from exactstats.errors import DomainError, ExactstatsError, unknown
from exactstats.validate.runners import DEFAULTS, OPTIONAL, PLACEHOLDER, Code, Runner
from exactstats.validate.runners.replies import NUMBER, described
from exactstats.validate.targets import Routine
from exactstats.validate.targets.equivalents import template


class Calls:
    """The `[functions]` of a file. A user's file has a `source`, and all of it is checked."""

    def __init__(
        self, file: Mapping[str, Any], runner: Runner, words: Mapping[str, str], source: str
    ) -> None:
        self._section, self._language = file.get("functions", {}), file["runner"]
        self._rules: dict[str, dict[str, Any]] = self._section.get("calls", {})
        self._runner, self._words, self._source = runner, words, source
        self._own: dict[str, list[Function]] = {}
        self._listed: list[Code[float]] = []
        for key, rule in self._rules.items() if source else ():
            try:
                self._check(key, rule)
            except ExactstatsError as error:
                raise DomainError(f"{source}: in the entry for {key}, {error}") from None

    def _check(self, key: str, rule: Mapping[str, Any]) -> None:
        """Note the formulas and the user's own families that an entry names."""
        head = key.partition(".")[0]
        own = catalog.defined()[head].functions.values() if head in catalog.defined() else ()
        self._own[key] = [function for function in own if fnmatchcase(function.name, key)]
        named = self._own[key] or [f for n, f in catalog.FUNCTIONS.items() if fnmatchcase(n, key)]
        if not named:
            if key.endswith(".*"):
                raise DomainError(unknown("family", head, catalog.FAMILIES, "see exactstats list"))
            named = self._own[key] = [catalog.lookup(key)]
        arguments = {argument.name for function in named for argument in function.arguments}
        for what, part, known in (
            ("argument", "integers", arguments),
            ("argument", "ranges", arguments),
            ("method", "methods", {function.method for function in named}),
        ):
            for name in rule.get(part, ()):
                if name not in known and name not in self._section.get("every", {}).get(part, ()):
                    raise DomainError(unknown(what, name, sorted(known)))
        for function in named if rule else ():
            self._routine(key, function)

    def _read_formulas(self) -> None:
        """Those of a built-in file wait until they may be wanted, since they need SymPy."""
        for key, rule in self._rules.items():
            if "(" in key and key not in self._own:
                self._check(key, rule)

    def functions(self, among: Sequence[Function] = ()) -> list[Function]:
        """All that the file offers, or all `among` these. A compiler then takes them together."""
        if not among:
            self._read_formulas()
        own = (function for each in self._own.values() for function in each)
        named = among or [*catalog.FUNCTIONS.values(), *own]
        found = {f: routine.code for f in named if (routine := self._first(f))}
        self._listed = [*found.values()]
        return [*found]

    def routine(self, function: Function) -> Routine[float] | None:
        """The routine for a function, ready to be asked."""
        if routine := self._first(function):
            # A compiler takes little longer for many calls than for one.
            family = function.family.origin or function.family
            kin = family.functions.values() if self._language in ("c", "c++", "java") else ()
            others = self._listed or [each.code for f in kin if (each := self._first(f))]
            self._runner.admit([routine.code, *others])
        return routine

    def _first(self, function: Function) -> Routine[float] | None:
        """A namesake of the user's family may be another law, so only a name will do for that."""
        if not (by_pattern := is_ours(function.family)):
            self._read_formulas()
        for key in self._rules:
            if by_pattern and not self._own.get(key):
                applies = fnmatchcase(function.name, key)
            else:
                applies = _bare(function) in map(_bare, self._own.get(key, ()))
            if applies and not self._rules[key]:
                break
            if applies and (routine := self._routine(key, function)):
                return routine
        return None

    def _routine(self, key: str, function: Function) -> Routine[float] | None:
        rule, methods = self._rules[key], self._section.get("methods", {})
        is_left_out = methods and key.endswith("*") and function.method not in (*methods, "")
        if is_left_out or function.method not in rule.get("methods", [function.method]):
            return None
        names = [argument.name for argument in function.arguments]
        words = {**self._words, **_words(function), **methods.get(function.method, {})}
        words |= {name: f"{{{name}}}" for name in names}
        imports = statements(rule.get("imports", self._section.get("imports", "")), self._language)
        imports = filled(imports, self._words)
        if "when" in rule and not _holds(filled(rule["when"], words), imports):
            return None
        call = " ".join(map(str.strip, rule["call"].strip().splitlines()))
        if (call := self._with_equivalents(filled(call, words), rule, function)) == "":
            return None
        shifts = set(names[len(function.required) :])
        text = OPTIONAL.sub(
            lambda part: part[0] * (set(PLACEHOLDER.findall(part[1])) & DEFAULTS.keys() <= shifts),
            filled(call, words),
        )
        used = set(PLACEHOLDER.findall(text))
        if strange := sorted(used - set(names)):
            raise DomainError(f"{{{strange[0]}}} is no argument of {function.signature}")
        ranges = {n: (a, b) for n, (a, b) in rule["ranges"].items() if n in names}
        fixed = {name for name, (low, high) in ranges.items() if low == high}
        for argument in function.required:
            if argument.name not in used | fixed:
                raise DomainError(
                    f"the call leaves out {{{argument.name}}} of {function.signature}"
                )
        return Routine(
            function.name,
            self._runner,
            Code(NUMBER, text, imports, self._section.get("arrays", False)),
            shifts=frozenset(used & shifts),
            integers=frozenset(rule.get("integers", ())).intersection(names),
            ranges=ranges,
            inside=rule.get("inside", False),
            poles=rule.get("poles", True),
            caveat=rule.get("caveat", ""),
        )

    def _with_equivalents(self, call: str, rule: Mapping[str, Any], function: Function) -> str:
        """Fill in what the table of the library's names says. Empty if that has no such call."""
        system = self._section.get("equivalents")
        cdf = (function.family.origin or function.family).functions.get("cdf", function)
        for word, of in (("{equivalent}", function), ("{distribution}", cdf)):
            if system and word in call:
                given, named = rule.get("given", {}), rule.get("named", "*")
                theirs = template(system, of, given, named, inner=word == "{distribution}")
                call = call.replace(word, theirs) if theirs else ""
        return call


def templates(file: Mapping[str, Any]) -> dict[str, Routine[float]]:
    """A built-in file's routines, to be read and not asked: they have no runner."""
    calls = Calls(file, cast(Runner, None), {}, "")
    return {f.name: routine for f in calls.functions() if (routine := calls._first(f))}


def filled(template: str, words: Mapping[str, str]) -> str:
    return PLACEHOLDER.sub(lambda place: words.get(place[1], place[0]), template)


def statements(text: str, language: str) -> str:
    """Put statements on one line, unless the language's imports need their own."""
    lines = filter(None, map(str.strip, text.splitlines()))
    if language in ("c", "c++", "java"):
        return "\n".join(lines)
    return "; ".join(line.rstrip(";") for line in lines if not line.startswith(("#", "//")))


def _bare(function: Function) -> str:
    return function.name.replace(" ", "")


def _words(function: Function) -> dict[str, str]:
    """What the placeholders stand for, other than those of the arguments themselves."""
    arguments = [f"{{{argument.name}}}" for argument in function.required]
    family = function.family.origin or function.family
    return {
        "name": function.name,
        "family": function.family.name,
        "method": function.method,
        "kind": family.kind,
        "shapes": ", ".join(parameter.name for parameter in family.parameters),
        "arguments": ", ".join(arguments),
        "first": "".join(arguments[:1]),
    }


def _holds(condition: str, imports: str) -> bool:
    variables: dict[str, object] = {}
    try:
        exec(imports, variables)
        return bool(eval(condition, variables))
    except Exception as error:
        raise DomainError(f"cannot decide {condition}: {described(error)}") from None

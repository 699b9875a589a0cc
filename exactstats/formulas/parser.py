"""Text to a SymPy expression. It is parsed, never run, and SymPy is not let simplify it.

Simplifying would lose where a formula is undefined (sqrt(x)**2 at -1), and could take for ever
(9**9**9**9). Python's own parser would round decimals, and refuse a parameter named lambda.

>>> parse("f(x, a) = log1p(exp(a*x))/a")[:2]
(log1p(exp(a*x))/a, ('x', 'a'))
"""

import re
from collections.abc import Callable, Collection, Mapping
from itertools import pairwise
from typing import Any, NamedTuple, NoReturn

import sympy
from sympy import (
    ITE,
    Add,
    Basic,
    Integral,
    Mul,
    Not,
    Piecewise,
    Pow,
    Rational,
    S,
    Sum,
    Symbol,
    Tuple,
)
from sympy.external.gmpy import MPQ, MPZ
from sympy.functions.elementary.piecewise import ExprCondPair

from exactstats import catalog
from exactstats.catalog import Family, Function
from exactstats.catalog.advice import advice, enclosed
from exactstats.errors import CallError, DomainError, PrecisionError, quoted
from exactstats.formulas.vocabulary import CONSTANTS, SPELLINGS, WORDS
from exactstats.numerals import parse_with

MAX_LENGTH = 10_000
MAX_DEPTH = 50
_MAX_LITERAL_BITS = 8_000_000

_TOKEN = re.compile(
    r"(?P<number>0[xX][0-9a-fA-F]*\.?[0-9a-fA-F]*(?:[pP][-+]?[0-9]+)?"
    r"|(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    r"|(?P<name>[^\W\d]\w*(?:\.[^\W\d]\w*)*)"
    r"|(?P<sign>\*\*|//|[<>=!]=|[-+*/^%(),<>=])|(?P<stray>\S)"
)
_KEYWORDS = ("if", "else", "and", "or", "not")
RELATIONS = {
    "<": sympy.Lt,
    "<=": sympy.Le,
    ">": sympy.Gt,
    ">=": sympy.Ge,
    "==": sympy.Eq,
    "!=": sympy.Ne,
}
DIFF = sympy.Function("diff")
"""The class of a derivative. Its operands are the expression and the name."""
_MAX_ORDER = 4
_HINTS = {
    "!": "write factorial(n)",
    "|": "write abs(x)",
    "[": "use round brackets",
    "{": "use round brackets",
    "×": "write *",
    "·": "write *",
}


class FormulaError(DomainError):
    """A slip in a formula. The message shows the place."""


class Parsed(NamedTuple):
    """The arguments are in the order of the head, or else of their first appearance."""

    expression: Any
    arguments: tuple[str, ...]
    scope: Mapping[str, Family]
    """The user's own families that it calls."""


class _Token(NamedTuple):
    kind: str
    text: str
    start: int


def parse(
    text: str,
    *,
    scope: Mapping[str, Family] | None = None,
    ours: bool = False,
    own: Collection[str] = (),
) -> Parsed:
    """Parse a formula, which may call the user's families in `scope`.

    One of `ours` may be a condition, and may have an infinite sum, or an integral to be shown. A
    name in `own` is an argument, even if a constant has it.
    """
    if len(text) > MAX_LENGTH:
        raise PrecisionError(f"the formula is longer than the limit of {MAX_LENGTH:,} characters")
    return _Parser(text.replace("\N{MINUS SIGN}", "-"), scope or {}, ours, own).formula()


def is_name(text: str) -> bool:
    """Whether `text` can stand for an argument."""
    return bool(re.fullmatch(r"[^\W\d]\w*", text)) and text not in (*_KEYWORDS, *CONSTANTS)


def _is_condition(node: Any) -> bool:
    return isinstance(node, sympy.Rel | ITE | Not)


def _node(kind: Any, *operands: Any) -> Any:
    """Make a node past its constructor, which would evaluate or reorder what is in it."""
    return Basic.__new__(kind, *operands)


def _joined(kind: Any, operands: list[Any]) -> Any:
    return operands[0] if len(operands) == 1 else kind(*operands, evaluate=False)


def _negative(node: Any) -> Any:
    return -node if node.is_Rational or node is S.Infinity else Mul(-1, node, evaluate=False)


def _word(name: str, *operands: Any) -> Any:
    return _node(WORDS[name].node, *operands)


def catalog_node(function: Function) -> Any:
    """The class of a catalog function's calls. Its `entry` is the function."""
    return sympy.Function(function.name, entry=function)


class _Parser:
    """Recursive descent, with Python's grammar. Each method reads one level of precedence."""

    def __init__(
        self, text: str, scope: Mapping[str, Family], ours: bool, own: Collection[str]
    ) -> None:
        self._text, self._scope, self._ours, self._own = text, scope, ours, own
        self._called: dict[str, Family] = {}
        found = (_Token(m.lastgroup or "", m[0], m.start()) for m in _TOKEN.finditer(text))
        self._tokens = [*found, _Token("end", "", len(text))]
        self._place = self._depth = self._literal_bits = 0
        self._names: list[_Token] = []

    @property
    def _next(self) -> _Token:
        return self._tokens[self._place]

    def _take(self, *texts: str) -> str:
        """Pass the next token if it is one of `texts`, and give it."""
        text = self._next.text
        if text not in texts:
            return ""
        self._place += 1
        return text

    def _fail(self, problem: str, token: _Token | None = None) -> NoReturn:
        at = (token or self._next).start
        before, after = (" ".join(part.split()) for part in (self._text[:at], self._text[at:]))
        before = before if len(before) <= 30 else f"...{before[-27:]}"
        after = after if len(after) <= 20 else f"{after[:17]}..."
        shown = f"{before} >>>{' ' * bool(after)}{after}".lstrip()
        shown = "".join(c if c.isprintable() else repr(c)[1:-1] for c in shown)
        raise FormulaError(f"{problem}, at character {at + 1} of the formula: {shown}")

    def _expect(self, text: str) -> None:
        token = self._next
        if token.text == text:
            self._place += bool(text)  # The end, whose text is empty, is never passed.
            return
        if token.kind == "stray":
            hint = f"; {_HINTS[token.text]}" if token.text in _HINTS else ""
            self._fail(f"a formula cannot hold {quoted(token.text)}{hint}")
        if token.kind in ("number", "name") or token.text == "(":
            self._fail("an operator such as * is missing")
        self._fail(
            f"{quoted(text)} is missing" if text else f"{quoted(token.text)} is out of place"
        )

    def _deeper(self) -> None:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise PrecisionError(f"the formula is nested deeper than the limit of {MAX_DEPTH}")

    def _nested(self, read: Callable[[], Any]) -> Any:
        depth = self._depth
        self._deeper()
        node = read()
        self._depth = depth
        return node

    def _checked(self, read: Callable[[], Any], condition: bool = False) -> Any:
        token = self._next
        return self._of_kind(read(), token, condition)

    def _of_kind(self, node: Any, token: _Token, condition: bool = False) -> Any:
        if _is_condition(node) != condition:
            wanted = "a comparison such as x > 0 is needed"
            self._fail(wanted if condition else "a comparison is no number; use if and else", token)
        return node

    def formula(self) -> Parsed:
        head = self._head()
        expression = self._choice() if self._ours else self._checked(self._choice)
        self._expect("")
        for token in self._names:
            if head is not None and token.text not in head:
                self._fail(f"{token.text} is not among the arguments in the head", token)
        used = dict.fromkeys(token.text for token in self._names)
        return Parsed(expression, tuple(used if head is None else head), self._called)

    def _head(self) -> Collection[str] | None:
        """Read `f(x, a) =`, if that is how the formula starts."""
        texts = [token.text for token in self._tokens]
        end = texts.index(")") if ")" in texts else 0
        if not (end and texts[1] == "(" and texts[end + 1] == "="):
            return None
        self._place, names = 2, list[str]()
        while not self._take(")"):
            if names:
                self._expect(",")
            if not is_name(self._next.text) or self._next.text in names:
                self._fail("the head must list different names of arguments")
            names.append(self._take(self._next.text))
        self._place += 1
        return names

    def _choice(self) -> Any:
        token, pieces = self._next, []
        value = self._either()
        while self._take("if"):
            test = self._checked(self._either, condition=True)
            pieces.append(_node(ExprCondPair, self._of_kind(value, token), test))
            self._expect("else")
            token = self._next
            value = self._checked(self._either)
        return _node(Piecewise, *pieces, _node(ExprCondPair, value, S.true)) if pieces else value

    def _logical(self, word: str, read: Callable[[], Any]) -> Any:
        token = self._next
        first = read()
        if not self._take(word):
            return first
        self._of_kind(first, token, condition=True)
        rest = self._nested(lambda: self._checked(lambda: self._logical(word, read), True))
        return _node(ITE, first, *((rest, S.false) if word == "and" else (S.true, rest)))

    def _either(self) -> Any:
        return self._logical("or", lambda: self._logical("and", self._comparison))

    def _comparison(self) -> Any:
        if self._take("not"):
            return _node(Not, self._nested(lambda: self._checked(self._comparison, True)))
        token, signs = self._next, []
        sides = [self._sum()]
        while sign := self._take(*RELATIONS):
            signs.append(sign)
            sides.append(self._checked(self._sum))
            if len(signs) > 3:
                self._fail("too many comparisons are chained")
        if self._next.text == "=":
            self._fail("equality is written ==, and a head as f(x, a) =")
        if not signs:
            return sides[0]
        self._of_kind(sides[0], token)
        tests = [_node(RELATIONS[s], *pair) for s, pair in zip(signs, pairwise(sides), strict=True)]
        while len(tests) > 1:
            tests[-2:] = [_node(ITE, *tests[-2:], S.false)]
        return tests[0]

    def _sum(self) -> Any:
        token = self._next
        terms = [self._product()]
        while sign := self._take("+", "-"):
            self._of_kind(terms[0], token)
            term = self._checked(self._product)
            terms.append(term if sign == "+" else _negative(term))
        return _joined(Add, terms)

    def _product(self) -> Any:
        token, depth = self._next, self._depth
        factors = [self._signed()]
        while sign := self._take("*", "/", "//", "%"):
            self._of_kind(factors[0], token)
            factor = self._checked(self._signed)
            if sign == "%":
                factors = [_word("mod", _joined(Mul, factors), factor)]
            else:
                factors.append(factor if sign == "*" else Pow(factor, -1, evaluate=False))
            if sign == "//":
                factors = [_word("floor", _joined(Mul, factors))]
            if sign in ("%", "//"):
                self._deeper()
        self._depth = depth
        return _joined(Mul, factors)

    def _signed(self) -> Any:
        if sign := self._take("+", "-"):
            operand = self._nested(lambda: self._checked(self._signed))
            return operand if sign == "+" else _negative(operand)
        token = self._next
        base = self._atom()
        if not self._take("**", "^"):
            return base
        exponent = self._nested(lambda: self._checked(self._signed))
        return Pow(self._of_kind(base, token), exponent, evaluate=False)

    def _atom(self) -> Any:
        token = self._next
        if self._take("("):
            inner = self._nested(self._choice)
            self._expect(")")
            return inner
        if token.kind == "stray":
            self._expect("")
        if token.kind not in ("number", "name") or token.text in _KEYWORDS:
            self._fail("a number, a name or a bracket is missing")
        self._place += 1
        if token.kind == "number":
            return self._number(token)
        if self._take("("):
            return self._nested(lambda: self._call(token))
        if "." in token.text:
            known = catalog.find(token.text, self._scope)
            problem = f"{token.text} needs its arguments, as in {known.signature}" if known else ""
            self._fail(problem or f"unknown name {quoted(token.text)}", token)
        if token.text in CONSTANTS and token.text not in self._own:
            return CONSTANTS[token.text]
        self._names.append(token)
        return Symbol(token.text)

    def _number(self, token: _Token) -> Any:
        try:
            value: Any = parse_with(token.text, "a number in the formula", MPZ, MPQ)
        except DomainError:
            self._fail(f"{quoted(token.text)} is no number", token)
        top, bottom = int(value.numerator), int(value.denominator)
        self._literal_bits += top.bit_length() + bottom.bit_length()
        if self._literal_bits > _MAX_LITERAL_BITS:
            raise PrecisionError(
                "the formula's numbers are past the limit of 8,000,000 bits in all"
            )
        return Rational.from_coprime_ints(top, bottom)

    def _operands(self) -> tuple[list[Any], dict[str, Any]]:
        positional: list[Any] = []
        named: dict[str, Any] = {}
        while not self._take(")"):
            token = self._next
            if token.kind == "name" and self._tokens[self._place + 1].text == "=":
                self._place += 2
                if token.text in named:
                    self._fail(f"{token.text} is given twice", token)
                named[token.text] = self._checked(self._choice)
            elif named:
                self._fail("an argument by position follows one by name")
            else:
                positional.append(self._checked(self._choice))
            if self._next.text != ")" and not self._take(","):
                self._expect(")")
        return positional, named

    def _call(self, token: _Token) -> Any:
        if token.text == "sum" or (token.text == "integral" and self._ours):
            return self._series(token)
        if token.text == "diff":
            return self._derivative(token)
        name = SPELLINGS.get(token.text, token.text)
        function = catalog.find_among(token.text, self._scope.get)
        if function is not None:
            self._called[function.family.name] = function.family
        elif name not in WORDS:
            function = catalog.FUNCTIONS.get(name) or catalog.FUNCTIONS.get(f"special.{name}")
            name = name.removeprefix("special.")
            if function is None and name not in WORDS:
                self._unknown(token)
        positional, named = self._operands()
        if function is not None:
            try:
                bound = function.bind(positional, named)
            except CallError as error:
                self._fail(str(error), token)
            return _node(catalog_node(function), *map(sympy.sympify, bound.values()))
        word = WORDS[name]
        if name in ("min", "max") and not named:
            while len(positional) > 2:  # In pairs, so that a long list is not a deep one.
                positional = [*positional[2:], _word(name, *positional[:2])]
        if name == "zeta" and len(positional) + len(named) == 1:
            named.setdefault("q", S.One)
        if name == "log" and len(positional) == 2 and not named:
            number, base = (_word(name, operand) for operand in positional)
            return Mul(number, Pow(base, -1, evaluate=False), evaluate=False)
        rest = word.arguments[len(positional) :]
        if set(rest) != set(named) or len(positional) > len(word.arguments):
            self._fail(f"the call is {word.call}", token)
        return _word(name, *positional, *(named[key] for key in rest))

    def _unknown(self, token: _Token) -> NoReturn:
        name = token.text
        if found := self._scope.get(name) or catalog.FAMILIES.get(name):
            self._fail(f"{name} needs a method, as in {name}.{found.methods[0]}", token)
        own = (f.name for each in self._scope.values() for f in each.functions.values())
        choices = [*WORDS, "sum", "diff", *catalog.names(), *own]
        general = "a product needs its *" if "." not in name else "`exactstats list` shows them all"
        within = [each.text for each in self._tokens[self._place :][:4] if each.kind == "name"]
        told = enclosed(name, within) or (len(name) > 1 and advice(name, choices)) or general
        self._fail(f"unknown function {quoted(name)} ({told})", token)

    def _derivative(self, token: _Token) -> Any:
        operands, named = self._operands()
        node, name, order = (*operands, S.One, S.One, S.One)[:3]
        if named or len(operands) > 3 or not (name.is_Symbol and order.is_Integer and order > 0):
            self._fail(
                "the call is diff(expression, name), or diff(expression, name, order)", token
            )
        if order > _MAX_ORDER:
            raise PrecisionError(f"the order of a derivative is past the limit of {_MAX_ORDER}")
        for _ in range(order):
            node = _node(DIFF, node, name)
        return node

    def _series(self, token: _Token) -> Any:
        usage, first = "the call is sum(term, j, low, high)", len(self._names)
        term = self._checked(self._choice)
        index = self._tokens[min(self._place + 1, len(self._tokens) - 1)].text
        if not (self._take(",") and is_name(index) and self._take(index) and self._take(",")):
            self._fail(usage, token)
        self._names[first:] = [name for name in self._names[first:] if name.text != index]
        ends, named = self._operands()
        if named or len(ends) != 2:
            self._fail(usage, token)
        if not self._ours and {*ends} & {S.Infinity, S.NegativeInfinity}:
            self._fail("a sum must be finite", token)
        series = _node(Sum if token.text == "sum" else Integral, term, Tuple(Symbol(index), *ends))
        series.is_commutative = True
        return series

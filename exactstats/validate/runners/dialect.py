"""How numbers are written in a Python call, and the compiled form of the same text."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib.util import find_spec
from typing import Any

from exactstats.sampling.precisions import FLOAT64, Precision
from exactstats.validate.runners import Code
from exactstats.validate.runners.replies import NUMBER, Arguments

_WIDE = 2**63


@dataclass(frozen=True)
class Dialect:
    """With `wide_floats`, a count that no 64-bit integer holds is passed as a float.

    >>> Dialect(vectorised=True).script(Code(NUMBER, "f({x})"), {"x": 2}, "print({})")
    'import numpy as np; print(f(np.array([2], np.float64)))'
    """

    precision: Precision = FLOAT64
    vectorised: bool = False
    wide_floats: bool = False
    setup: str = ""
    """Statements that only the target's own process runs, after the imports."""

    @property
    def type(self) -> str:
        if self.precision.name != "bfloat16":
            return f"np.{self.precision.name}"
        return "ml_dtypes.bfloat16" if find_spec("ml_dtypes") else "np.float32"

    @property
    def imports(self) -> str:
        if self.precision.digits:  # Below 15 digits, an mpf would not hold a double.
            return f"import mpmath; mpmath.mp.dps = {max(self.precision.digits, 15)}"
        if self.precision.is_double and not self.vectorised:
            return ""
        return "import numpy as np" + ", ml_dtypes" * self.type.startswith("ml")

    def wrapper(self, value: float) -> str:
        """The text around a number, in which {} stands for it."""
        is_count = isinstance(value, int)
        if self.precision.digits:
            return "{}" if is_count else "mpmath.mpf({})"
        if self.vectorised:
            is_exact = not is_count or self.precision.snapped(float(value)) == value
            return f"np.array([{{}}], {self.type if is_exact else 'np.float64'})"
        if is_count:
            return "float({})" if self.wide_floats and is_wide(value) else "{}"
        return "{}" if self.precision.is_double else f"{self.type}({{}})"

    def script(self, code: Code[Any], arguments: Arguments, use: str = "") -> str:
        """One line of statements. `use` says what becomes of the value of an expression."""
        if code.form == NUMBER:
            call = code.filled(arguments, lambda v: self.wrapper(v).format(_literal(v)))
            statements = [self.imports, code.imports, self.setup, use.format(call)]
        else:
            data = (
                f"{name} = np.array({value})" if isinstance(value, list) else f"{name} = {value!r}"
                for name, value in arguments.items()
            )
            statements = ["import numpy as np", *data, code.imports, code.text]
        return "; ".join(filter(None, statements))

    def compiled(
        self, code: Code[Any], wrappers: Mapping[str, str], names: Mapping[str, object]
    ) -> Callable[..., Any]:
        """The call as a function of its numbers, or if `vectorised`, of sequences of them."""
        places = {
            name: wrapper.replace("[{}]", "{}").format(f"_{place}")
            for place, (name, wrapper) in enumerate(wrappers.items())
        }
        call = code.filled(
            places, lambda v: v if isinstance(v, str) else self.wrapper(v).format(_literal(v))
        )
        variables = dict(names)
        exec(f"{self.imports}\n{code.imports}\n{self.setup}", variables)
        head = ", ".join(f"_{place}" for place in range(len(places)))
        function: Callable[..., Any] = eval(f"lambda {head}: ({call})", variables)
        return function


def is_wide(value: object) -> bool:
    return isinstance(value, int) and _WIDE <= abs(value) < 2**1023 and float(value) == value


def _literal(value: float) -> str:
    if isinstance(value, int):
        return repr(value)
    return repr(float(value)) if math.isfinite(value) else f"float('{value}')"

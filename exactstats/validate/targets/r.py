"""R's stats package, in one long-lived `Rscript`.

Arguments travel as the eight bytes of each double and results as hexadecimal floats, because R
does not always read decimal text to the nearest double.
"""

import struct
from collections.abc import Sequence

from exactstats.catalog import Function
from exactstats.sampling.space import Case
from exactstats.validate.targets.base import Failure, Reply, Target
from exactstats.validate.targets.commands import read_reply
from exactstats.validate.targets.rscript import Session, r_literal

# R's name for each family, and for each of its parameters in the catalog's order.
_FAMILIES = {
    "norm": ("norm",),
    "t": ("t", "df"),
    "chi2": ("chisq", "df"),
    "f": ("f", "df1", "df2"),
    "beta": ("beta", "shape1", "shape2"),
    "gamma": ("gamma", "shape"),
    "binom": ("binom", "size", "prob"),
    "poisson": ("pois", "lambda"),
    "nbinom": ("nbinom", "size", "prob"),
    "schuster": ("exp",),
    "ncx2": ("chisq", "df", "ncp"),
    "ncf": ("f", "df1", "df2", "ncp"),
    "nct": ("t", "df", "ncp"),
}
_METHODS = {
    "pdf": ("d",),
    "pmf": ("d",),
    "logpdf": ("d", "log = TRUE"),
    "logpmf": ("d", "log = TRUE"),
    "cdf": ("p",),
    "sf": ("p", "lower.tail = FALSE"),
    "logcdf": ("p", "log.p = TRUE"),
    "logsf": ("p", "lower.tail = FALSE", "log.p = TRUE"),
    "ppf": ("q",),
    "isf": ("q", "lower.tail = FALSE"),
}
# A null value of 0 spares R a p-value, on which the interval does not depend.
_LIMITS = {
    "clopper_pearson": "binom.test({}, {}, p = 0, conf.level = {})$conf.int",
    "garwood": "poisson.test({}, r = 0, conf.level = {})$conf.int",
}
_RESPOND = """
calls <- new.env()
respond <- function(line) {
  parts <- strsplit(line, ";", fixed = TRUE)[[1]]
  if (is.null(calls[[parts[1]]])) calls[[parts[1]]] <- str2lang(parts[1])
  a <- readBin(as.raw(strtoi(parts[-1], 16L)), "double", length(parts), endian = "big")
  sprintf("%a", as.double(eval(calls[[parts[1]]])))
}
"""


def r_call(function: Function, values: Sequence[str]) -> str:
    """Write a catalog function as R would.

    >>> from exactstats.catalog import lookup
    >>> r_call(lookup("chi2.logsf"), ["2000", "1"])
    'pchisq(2000, df = 1, lower.tail = FALSE, log.p = TRUE)'
    """
    if function.family.name in _LIMITS:
        end = function.family.methods.index(function.method) + 1
        return f"{_LIMITS[function.family.name].format(*values)}[{end}]"
    family, *parameters = _FAMILIES[function.family.name]
    prefix, *options = _METHODS[function.method]
    named = (f"{name} = {value}" for name, value in zip(parameters, values[1:], strict=True))
    return f"{prefix}{family}({', '.join((values[0], *named, *options))})"


class R(Target):
    def __init__(self) -> None:
        self._session = Session(_RESPOND)
        self.title = self._session.title

    @property
    def is_running(self) -> bool:
        return self._session.is_running

    def offers(self, function: Function) -> bool:
        return function.family.name in _FAMILIES or function.family.name in _LIMITS

    def ask(self, function: Function, case: Case, wait: float) -> Reply:
        call = r_call(function, [f"a[{place + 1}]" for place in range(len(case))])
        line = self._session.ask(f"{call};{struct.pack(f'>{len(case)}d', *case).hex(';')}", wait)
        reply = read_reply(line) if isinstance(line, str) else line
        if isinstance(reply, Failure) and reply.kind == "rubbish":
            self.stop()
        return reply

    def stop(self) -> None:
        self._session.stop()

    def reproducer(self, function: Function, case: Case) -> str:
        return f"print({r_call(function, [r_literal(value) for value in case])}, digits = 17)"

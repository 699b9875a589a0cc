"""R's stats package, in one long-lived `Rscript`.

Arguments travel as the eight bytes of each double and results as hexadecimal floats, because R
does not always read decimal text to the nearest double.
"""

import math
import shutil
import struct
from collections.abc import Sequence

from exactstats.catalog import Function
from exactstats.errors import RunError
from exactstats.sampling.space import Case
from exactstats.validate.targets.base import Failure, Reply, Target
from exactstats.validate.targets.commands import read_reply
from exactstats.validate.targets.pipes import Program

_START_SECONDS = 30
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
_SERVER = """
options(warn = -1); input <- file("stdin", "r"); calls <- new.env()
writeLines(paste(R.version$major, R.version$minor, sep = ".")); flush(stdout())
while (length(line <- readLines(input, 1))) {
  parts <- strsplit(line, ";", fixed = TRUE)[[1]]
  if (is.null(calls[[parts[1]]])) calls[[parts[1]]] <- str2lang(parts[1])
  a <- readBin(as.raw(strtoi(parts[-1], 16L)), "double", length(parts), endian = "big")
  writeLines(tryCatch(sprintf("%a", as.double(eval(calls[[parts[1]]]))),
    error = function(e) paste("error:", gsub("[[:space:]]+", " ", conditionMessage(e)))))
  flush(stdout())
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


def r_literal(value: float) -> str:
    """Write a double so that R reads exactly that double."""
    if math.isinf(value):
        return "Inf" if value > 0 else "-Inf"
    if abs(value) < 1e9 and float(value * 64).is_integer():
        return repr(value).removesuffix(".0")
    if abs(value) < 2.0**-900:  # R's reader of hexadecimal loses the smallest numbers.
        return f"{r_literal(value * 2.0**500)} * 2^-500"
    mantissa, exponent = float(value).hex().split("p")
    return f"{mantissa.rstrip('0').removesuffix('.')}p{exponent}"


class R(Target):
    def __init__(self) -> None:
        path = shutil.which("Rscript")
        if path is None:
            raise RunError("the target r needs R, but Rscript is not on the PATH")
        self._words = [path, "--vanilla", "--default-packages=stats"]
        self._words += [word for line in _SERVER.strip().splitlines() for word in ("-e", line)]
        self._program: Program | None = None
        version = self._start(_START_SECONDS)
        if isinstance(version, Failure):
            self.stop()
            raise RunError(f"Rscript did not start: {version.message or 'no answer'}")
        self.title = f"R {version}"

    def _start(self, wait: float) -> str | Failure:
        self._program = Program(self._words)
        return self._program.line(wait)

    @property
    def is_running(self) -> bool:
        return self._program is not None

    def offers(self, function: Function) -> bool:
        return function.family.name in _FAMILIES or function.family.name in _LIMITS

    def ask(self, function: Function, case: Case, wait: float) -> Reply:
        # R's start is no part of the wait for an answer.
        line = "" if self.is_running else self._start(_START_SECONDS)
        if isinstance(line, str) and self._program is not None:
            call = r_call(function, [f"a[{place + 1}]" for place in range(len(case))])
            self._program.send(f"{call};{struct.pack(f'>{len(case)}d', *case).hex(';')}\n")
            line = self._program.line(wait)
        reply = read_reply(line) if isinstance(line, str) else line
        if isinstance(reply, Failure) and reply.kind != "raised":
            self.stop()
        return reply

    def stop(self) -> None:
        if self._program is not None:
            self._program.stop()
            self._program = None

    def reproducer(self, function: Function, case: Case) -> str:
        return f"print({r_call(function, [r_literal(value) for value in case])}, digits = 17)"

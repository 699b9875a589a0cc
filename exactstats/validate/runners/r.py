"""R code run in one long-lived `Rscript`. The text that runs is the text of the reproducer.

Numbers travel both ways in hexadecimal, because R does not always read decimal text to the nearest
double.
"""

import math
from collections.abc import Sequence
from typing import Any

from exactstats.validate.runners import Code
from exactstats.validate.runners.replies import NUMBER, Answer, Arguments, read_reply
from exactstats.validate.runners.sessions import Session, installed

# It is local, so that neither a call nor a user's script can see or change its variables.
_LOOP = """
local({
words <- function(v) paste(sprintf("%a", as.double(v)), collapse = " ")
named <- function(a) paste(names(a), vapply(a, words, ""), collapse = ";")
told <- function(a) if (is.list(a)) named(a) else words(a)
said <- function(e) gsub("[[:space:]]+", " ", conditionMessage(e))
hear <- function(w) { if (is.null(heard)) heard <<- c("@@", said(w))
  invokeRestart("muffleWarning") }
say <- function(...) { writeLines(c("", paste(c("@@", ...), collapse = " "))); flush(stdout()) }
load <- function(line) { eval(parse(text = substring(line, 2)), globalenv()); 0 }
run <- function(line) told(eval(parse(text = line), new.env(parent = globalenv())))
input <- file("stdin", "r"); say(paste(R.version$major, R.version$minor, sep = "."))
while (length(line <- readLines(input, 1))) {
  heard <- NULL; step <- if (startsWith(line, "!")) load else run
  reply <- tryCatch(withCallingHandlers(step(line), warning = hear),
    error = function(e) { heard <<- NULL; c("error:", said(e)) })
  say(reply, heard)
}})
"""


class R(Session):
    mistakes = "could not find function|unused argument|' not found|unexpected|with no default"

    def __init__(self, command: Sequence[str] = ()) -> None:
        words = installed(command or ["Rscript", "--vanilla", "--default-packages=stats"], "R")
        super().__init__([*words, *(w for line in _LOOP.split("\n")[1:-1] for w in ("-e", line))])
        self._started()

    def _request(self, code: Code[Any], arguments: Arguments) -> str:
        return " " + _script(code, arguments)

    def _read(self, code: Code[Any], answer: str) -> Any:
        if code.form is NUMBER:
            return read_reply(answer)
        parts = filter(None, (part.split() for part in answer.split(";")))
        return code.form.from_value({name: [*map(read_reply, rest)] for name, *rest in parts})

    def reproducer(self, code: Code[Answer], arguments: Arguments) -> str:
        script = _script(code, arguments)
        shown = f"print({script}" if code.form is NUMBER else f"{script}; print(answer"
        return "; ".join(filter(None, (code.imports, f"{shown}, digits = 17)")))


def _script(code: Code[Answer], arguments: Arguments) -> str:
    if code.form is NUMBER:
        return code.filled(arguments, r_literal)
    return "; ".join([*(f"{name} <- {_r_value(v)}" for name, v in arguments.items()), code.text])


def _r_value(value: Any) -> str:
    if isinstance(value, str):
        return f'"{value}"'
    if not isinstance(value, list):
        return r_literal(value)
    return f"{'rbind' if isinstance(value[0], list) else 'c'}({', '.join(map(_r_value, value))})"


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

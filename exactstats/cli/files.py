"""The options of every command that reads a file."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer


def _option(name: str, kind: Any, default: Any, metavar: str, about: str) -> inspect.Parameter:
    flag = typer.Option(f"--{name.replace('_', '-')}", metavar=metavar or None, help=about)
    annotation: Any = Annotated[kind, flag]
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation
    )


_TEXT, _TEXTS, _LINE = str | None, list[str] | None, int | None
_OPTIONS = [
    _option("missing", _TEXTS, None, "VALUE", "A further code for missing data."),
    _option("keep", _TEXTS, None, "VALUE", "A number such as -999 that is data."),
    _option("where", _TEXTS, None, "COLUMN=VALUE", "Select rows."),
    _option("counts", _TEXT, None, "COLUMN", "How many times each row occurred."),
    _option("long", bool, False, "", "Read a year-by-month grid as year, month, date and value."),
    _option("skip", _LINE, None, "N", "Ignore the first N lines."),
    _option("header", _LINE, None, "N", "The line that holds the names, or 0 for none."),
    _option("last_line", _LINE, None, "N", "The last line of data."),
    _option("sheet", _TEXT, None, "NAME", "A workbook's sheet, by name or number."),
    _option("delimiter", _TEXT, None, "MARK", "One character, or tab, space, gap or none."),
    _option("decimal", _TEXT, None, "MARK", "The decimal mark: . or ,"),
    _option("dates", _TEXT, None, "ORDER", "dmy, mdy, ymd or numbers."),
    _option("comment", _TEXT, None, "MARK", "What a comment starts with, or none."),
    _option("encoding", _TEXT, None, "NAME", "Such as cp1250."),
]


def reads_a_file(command: Callable[..., Any]) -> Callable[..., Any]:
    """Give a command these options. It gets those that were set as its argument `reading`."""

    @functools.wraps(command)
    def wrapped(**arguments: Any) -> Any:
        given = {option.name: arguments.pop(option.name) for option in _OPTIONS}
        reading = {name: v for name, v in given.items() if v is not None and v is not False}
        return command(**arguments, reading=reading)

    signature = inspect.signature(command)
    own = [parameter for name, parameter in signature.parameters.items() if name != "reading"]
    signature = signature.replace(parameters=[*own, *_OPTIONS])
    wrapped.__signature__ = signature  # type: ignore[attr-defined]
    wrapped.__annotations__ = {name: p.annotation for name, p in signature.parameters.items()}
    return wrapped

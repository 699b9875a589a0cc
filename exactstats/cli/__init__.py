"""The command line: thin commands over the library. Each imports what it needs when it runs."""

import io
import os
import re
import signal
import sys
from collections.abc import Callable
from typing import Annotated

import typer

from exactstats import __version__, analyses, catalog
from exactstats.cli import functions, listing, papers, tables, validation
from exactstats.cli.flags import CarefulCommand
from exactstats.cli.terminal import say
from exactstats.engines import Disagreement
from exactstats.errors import ExactstatsError
from exactstats.overwriting import guarded

__all__ = ["main"]

_COMMANDS: dict[str, Callable[..., object]] = {
    "list": listing.list_functions,
    "eval": functions.evaluate,
    "solve": functions.solve,
    "derive": functions.derive,
    "table": tables.table,
    "check": tables.check,
    "book": tables.book,
    "validate": validation.validate,
    "targets": validation.targets,
    "survey": validation.survey,
    "vectors": validation.vectors,
    "papers": papers.papers,
}


def application(first: str = "") -> typer.Typer:
    """Make the command that `first` names, or all of them if it names none."""
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback(invoke_without_command=True)(_start)
    names = [name.replace("_", "-") for name in (*_COMMANDS, *analyses.NAMES)]
    for name in [first] if first in names else names:
        command = _COMMANDS.get(name) or _analysis(name.replace("-", "_"))
        app.command(name, cls=CarefulCommand)(command)
    return app


def _analysis(name: str) -> Callable[..., object]:
    command: Callable[..., object] = getattr(analyses.part(name, "command"), name)
    return command


def _start(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """What is the right value, and does this program or table give it?

    Exit 0: done and nothing wrong. 1: faults were found. 2: bad input or a limit.
    """
    if version or context.invoked_subcommand is None:
        print(f"exactstats {__version__}" if version else context.get_help())
        raise typer.Exit


def _signs_kept(arguments: list[str]) -> list[str]:
    """A leading space tells Typer that -2.5 or -log(x) is no option."""
    if arguments[:1] not in (["eval"], ["solve"], ["table"], ["check"], ["validate"], ["vectors"]):
        return arguments
    signed = re.compile(r"-(pi$|inf$|E$|[0-9.(]|\w+[^\w=])")
    return [
        f" {word}" if signed.match(word) and not re.fullmatch("--[a-z-]*", before) else word
        for before, word in zip(["", *arguments], arguments, strict=False)
    ]


def _fold_named(arguments: list[str]) -> list[str]:
    """`--fold` may stand without its name, which Typer cannot allow."""
    if arguments[:1] != ["table"]:
        return arguments
    following = [*arguments[1:], "--"]
    return [
        "--fold=" if word == "--fold" and not after.isidentifier() else word
        for word, after in zip(arguments, following, strict=False)
    ]


def run(arguments: list[str]) -> int:
    """Run one command, and give its exit status."""
    app = application(arguments[0] if arguments else "")
    try:
        with guarded(), catalog.forgetting():
            status = app(
                _signs_kept(_fold_named(arguments)), prog_name="exactstats", standalone_mode=False
            )
    except typer.TyperException as error:
        say(error.format_message())
    except Disagreement as error:
        say(str(error))
        return 1
    except ExactstatsError as error:
        say(str(error))
    except MemoryError:
        say("out of memory")
    except SystemExit as error:
        if not isinstance(error.__context__, BrokenPipeError):
            raise
        return 141  # As a shell reports a closed pipe. Typer's 1 would mean that faults were found.
    else:
        return status if isinstance(status, int) else 0
    return 2


def _handle_signals(command: str) -> None:
    if command not in ("table", "book", "check", "validate", "survey", "vectors"):
        # The others have nothing to wind up, and Python's handler would wait for FLINT to return.
        if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            signal.signal(signal.SIGINT, signal.SIG_DFL)
        return
    # Unwind on these too, so that a target under test is stopped and finished work is reported.
    for name in ("SIGTERM", "SIGHUP"):
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) == signal.SIG_DFL:
            signal.signal(getattr(signal, name), lambda number, frame: sys.exit(128 + number))


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    _handle_signals(sys.argv[1] if len(sys.argv) > 1 else "")
    status = run(sys.argv[1:])
    try:
        sys.stdout.flush()
    except OSError:  # Already reported. Python must not try again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(status)

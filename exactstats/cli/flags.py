"""Catch the slips on a command line that Typer would pass over in silence."""

from typing import Any

from typer.core import TyperCommand

from exactstats.cli.terminal import say
from exactstats.errors import CallError, quoted

_LISTS = ("COLUMNS", "TERMS", ",...")
"""The help shows that a flag takes a list by ending its value in one of these."""


class CarefulCommand(TyperCommand):
    """A list that is given in parts is joined, and a flag is never taken for another's value."""

    allow_extra_args = True  # To refuse them with advice.
    _overruled: tuple[str, ...] = ()

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        if extra := super().parse_args(ctx, self._joined(args)):
            raise CallError(
                f"{quoted(' '.join(extra))} is unexpected; write a list with commas and no spaces, "
                "and quote other text. --help shows what each flag takes"
            )
        return extra

    def invoke(self, ctx: Any) -> Any:
        status = super().invoke(ctx)
        for flag in self._overruled:
            say(f"{flag} takes one value, so only the last was used")
        return status

    def _joined(self, words: list[str]) -> list[str]:
        params: list[Any] = self.params
        flags = {flag: param for param in params for flag in param.opts if flag.startswith("--")}
        kept: list[str] = []
        places: dict[str, int] = {}
        waiting = iter(words)
        for word in waiting:
            flag, equals, attached = word.partition("=")
            if flag not in flags or flags[flag].is_flag:
                kept += [word, *waiting] if word == "--" else [word]
                continue
            value, metavar = attached if equals else next(waiting, None), flags[flag].metavar or ""
            if value is None or (not equals and value.partition("=")[0] in flags):
                about = flags[flag].help or ""
                raise CallError(f"{flag} needs a value, as in {flag} {metavar}. {about}".strip())
            if flag not in places or flags[flag].multiple:
                places[flag] = len(kept) + 1
                kept += [flag, value]
            elif value != kept[places[flag]]:
                is_list = metavar.endswith(_LISTS) or flag == "--y"
                kept[places[flag]] = f"{kept[places[flag]]},{value}" if is_list else value
                self._overruled += (flag,) * (not is_list and flag not in self._overruled)
        return kept

"""Notes on what was skipped or assumed."""

from collections.abc import Callable

Notify = Callable[[str], None]


def once(notify: Callable[[str], object] | None) -> Notify:
    """Pass each distinct note on one time only, however often the file is read."""
    given: set[str] = set()

    def note(text: str) -> None:
        if notify is not None and text not in given:
            given.add(text)
            notify(text)

    return note


class Tally:
    """Lines on which something happened, remembered in constant space."""

    def __init__(self) -> None:
        self.count = self.first = self.last = 0

    def add(self, line: int) -> None:
        self.count += 1
        self.first = self.first or line
        self.last = line

    def absorb(self, later: "Tally") -> None:
        if later.count:
            self.count += later.count
            self.first = self.first or later.first
            self.last = later.last

    def __str__(self) -> str:
        if self.first == self.last:
            return f"line {self.first}"
        if self.count == self.last - self.first + 1:
            return f"lines {self.first}-{self.last}"
        return f"{self.count:,} of lines {self.first}-{self.last}"

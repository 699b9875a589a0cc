"""The list of mutations, read from the TOML files beside this one."""

import re
import tomllib
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

ROOT = Path(__file__).parents[2]


@dataclass(frozen=True)
class Mutation:
    """Put `new` for `old`, which stands just once in the modules under `exactstats/<folder>`.

    One of `tests` must then fail. If none can, `covered` says what else upholds the result.
    """

    name: str
    folder: str
    old: str
    new: str
    tests: list[str] = field(default_factory=list)
    covered: str = ""

    def applied(self, root):
        """Give the one file that it changes, and that file's new text."""
        files = [
            (path, text)
            for path, text in _sources(root / "exactstats" / self.folder)
            for _ in range(text.count(self.old))
        ]
        if len(files) != 1:
            raise LookupError(f"{self.name}: its text is in {len(files)} places, not 1")
        ((path, text),) = files
        return path, text.replace(self.old, self.new)

    def nodes(self, root):
        """Give pytest's name for each test. A test may move, so long as its name is its own."""
        nodes = []
        for name in self.tests:
            files = _tests(root).get(name, [])
            if len(files) != 1:
                raise LookupError(f"{self.name}: {len(files)} tests are called {name}")
            nodes.append(f"{files[0].relative_to(root)}::{name}")
        return nodes


def mutations():
    found = []
    for path in sorted(Path(__file__).parent.glob("*.toml")):
        entries = tomllib.loads(path.read_text(encoding="utf-8"))
        shared = {"folder": entries.pop("folder")} if "folder" in entries else {}
        for name, entry in entries.items():
            found.append(Mutation(f"{path.stem}/{name}", **(shared | entry)))
    return found


@cache
def _sources(folder):
    return [(path, path.read_text(encoding="utf-8")) for path in sorted(folder.rglob("*.py"))]


@cache
def _tests(root):
    files = {}
    for path, text in _sources(root / "tests"):
        for name in re.findall(r"^def (test_\w+)", text, re.MULTILINE):
            files.setdefault(name, []).append(path)
    return files

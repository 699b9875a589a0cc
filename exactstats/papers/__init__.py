"""The papers' data, and their printed results recomputed. `data/README.md` gives the credits.

>>> print(dataset("thom_hotel").read_text().split()[0])
degree_days,kwh
"""

import re
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from exactstats.errors import DomainError, unknown

if TYPE_CHECKING:
    from exactstats.papers.comparing import Comparison, Paper, compare
    from exactstats.papers.ledger import PrintedFigure

__all__ = ["Comparison", "Paper", "PrintedFigure", "compare", "dataset", "datasets"]

_DATA = Path(__file__).parent / "data"
_PREFIX = "paper:"


def datasets() -> list[str]:
    """The names that `dataset` takes."""
    return sorted(path.stem for path in _DATA.glob("*.csv"))


def dataset(name: str) -> Path:
    """The CSV file of one data set."""
    if name not in datasets():
        raise DomainError(unknown("data set", name, datasets()))
    return _DATA / f"{name}.csv"


def descriptions() -> dict[str, str]:
    """What each data set holds, from the tables of the README that ships beside them."""
    readme = (_DATA / "README.md").read_text(encoding="utf-8")
    return dict(re.findall(r"^\| `(\w+)` \| (.+?) \|", readme, flags=re.MULTILINE))


def resolved(file: str) -> str | Path:
    """Turn paper:NAME into its path, unless a file has that very name."""
    if file.startswith(_PREFIX) and not Path(file).exists():
        return dataset(file.removeprefix(_PREFIX))
    return file


def __getattr__(name: str) -> Any:
    """Reading a data set must not load the exact layer."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.comparing"), name)

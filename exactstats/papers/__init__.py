"""The data printed in the papers that the package implements. `data/README.md` gives the credits.

>>> print(dataset("thom_hotel").read_text().split()[0])
degree_days,kwh
"""

from pathlib import Path

from exactstats.errors import DomainError, unknown

__all__ = ["dataset", "datasets"]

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


def resolved(file: str) -> str | Path:
    """Turn paper:NAME into its path, unless a file has that very name."""
    if file.startswith(_PREFIX) and not Path(file).exists():
        return dataset(file.removeprefix(_PREFIX))
    return file

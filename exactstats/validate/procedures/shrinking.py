"""Make a data set that shows a fault smaller, and its numbers shorter."""

from collections.abc import Callable, Iterator
from typing import Any

from exactstats.validate.procedures.results import Data

_MOST_TRIES = 60


def shrunk(data: Data, still_shows: Callable[[Data], bool]) -> Data:
    tries, run = 0, len(data["y"]) // 2
    while run and tries < _MOST_TRIES:
        end = len(data["y"])
        while end > 0 and run < len(data["y"]) and tries < _MOST_TRIES:
            start, tries = max(end - run, 0), tries + 1
            fewer = {k: v[:start] + v[end:] if isinstance(v, list) else v for k, v in data.items()}
            data, end = fewer if still_shows(fewer) else data, start
        run //= 2
    for name in data:
        data = next(filter(still_shows, _shorter(data, name)), data)
    return data


def _shorter(data: Data, name: str) -> Iterator[Data]:
    """The data with one argument to ever more digits, for as long as that changes it."""
    for digits in range(2, 17):
        value = _rounded(data[name], digits)
        if value == data[name]:
            return
        yield data | {name: value}


def _rounded(value: Any, digits: int) -> Any:
    if isinstance(value, list):
        return [_rounded(part, digits) for part in value]
    return float(f"{value:.{digits}g}") if isinstance(value, float) else value

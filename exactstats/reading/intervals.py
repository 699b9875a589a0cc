"""A table of limits for a binomial proportion, with a row for each number of successes."""

from exactstats.reading.datafile import DataFile
from exactstats.reading.limits import FileError
from exactstats.reading.observations import Observations, observations


def intervals(file: DataFile, lower: str, upper: str, successes: str | None) -> Observations:
    """Give the lower and the upper limits, sorted by the successes if a column has them."""

    def refuse(note: str) -> None:
        raise FileError(f"every k needs both its limits: found {note.removeprefix('left out ')}")

    if successes is None and file.find("k") is not None:
        successes = "k"
    if successes is None:
        return observations(file, refuse, numbers=[lower, upper])
    rows = observations(file, refuse, numbers=[lower, upper, successes])
    counts = rows.numbers[2]
    order = sorted(range(len(counts)), key=counts.__getitem__)
    for k, row in enumerate(order):
        if counts[row] != k:
            raise FileError(
                f"line {rows.lines[row]}: k is {counts[row]:.6g} where {k} is wanted; "
                "each k from 0 to n needs one row"
            )
    limits = [[column[row] for row in order] for column in rows.numbers[:2]]
    return Observations([rows.lines[row] for row in order], limits, (), (), ())

"""Published files, each compared in full with a plain parse that knows its layout."""

import csv
import os
import re
from decimal import Decimal
from itertools import pairwise
from pathlib import Path

import pytest

from exactstats.reading import ReadOptions, read

REFERENCE = Path(os.environ.get("EXACTSTATS_REFERENCE", ""))
pytestmark = pytest.mark.skipif(
    not os.environ.get("EXACTSTATS_REFERENCE"), reason="EXACTSTATS_REFERENCE is not set"
)


def giss_fields(line):
    edges = [0, *range(5, 66, 5), 72, 76, 83, 88, 93, 98, 104]
    return [line[start:end] for start, end in pairwise(edges)]


@pytest.mark.parametrize(
    ("pattern", "fields", "missing", "count"),
    [
        ("metoffice*", lambda line: line.split()[:7], (), 1951),
        ("dwd*", lambda line: line.split(";")[:-1], ("-999",), 775),
        ("knmi_20160504*", lambda line: line.split(","), (), 124),
        ("knmi_20160522*", lambda line: line.split(","), (), 22423),
        ("giss*.csv", lambda line: line.split(","), (), 143),
        ("giss*.txt", giss_fields, (), 134),
        ("noaa*", str.split, ("-99.99", "-1"), 719),
        ("OGLE*", str.split, (), 367),
    ],
)
def test_every_number_in_an_agency_file(pattern, fields, missing, count):
    (path,) = (REFERENCE / "messy").glob(pattern)
    expected = []
    for line in path.read_text().splitlines():
        if re.match(r" *\d{3}", line):
            cells = [cell.strip(" *") for cell in fields(line)]
            expected.append(
                tuple(None if c in ("", "---", *missing) else Decimal(c) for c in cells)
            )
    rows = read(path, ReadOptions(missing=missing)).rows(numbers=range(len(expected[0])))
    assert [row.numbers for row in rows] == expected
    assert len(rows) == count


@pytest.mark.parametrize("folder", ["series", "lightcurves", "nist"])
def test_clean_files_are_read_as_typed(folder):
    paths = sorted((REFERENCE / folder).glob("*.csv"))
    assert paths
    for path in paths:
        names, *cells = csv.reader(path.read_text().splitlines())
        numeric = [i for i, cell in enumerate(cells[0]) if re.fullmatch(r"[-+.\dEe]*\d\.?", cell)]
        notes = []
        file = read(path, notify=notes.append)
        assert file.columns == tuple(names)
        assert [row.texts for row in file.rows(numbers=numeric)] == [
            tuple(row[i] for i in numeric) for row in cells
        ]
        assert [note for note in notes if " missing (" not in note] == [], path.name


def test_winter_means_are_those_that_the_agency_prints():
    path = REFERENCE / "messy" / "giss_GLB.Ts+dSST.csv"
    printed = dict(row.numbers for row in read(path).rows(numbers=["Year", "DJF"]))
    winters = read(path, ReadOptions(long=True, yearly="mean", where=("month=Dec..Feb",)))
    means = dict(row.numbers for row in winters.rows(numbers=["year", "value"]))
    assert means[1880] is printed[1880] is None
    # The months and the season are each rounded to 0.01.
    assert max(abs(means[year] - printed[year]) for year in range(1881, 2023)) <= Decimal("0.01")

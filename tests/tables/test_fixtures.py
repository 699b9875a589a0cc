"""Other projects' files of expected values: a function for each label, and corrected copies."""

import csv
import gzip
import math
from decimal import Decimal
from pathlib import Path

import mpmath
import pytest

from exactstats import tables
from exactstats.errors import CallError, RunError
from exactstats.reading import FileError, ReadOptions
from exactstats.tables import corrections

STATRS = Path(__file__).parents[2] / "docs" / "examples" / "statrs.txt"


def fixed(tmp_path, data, function="sqrt(x)", **options):
    source, copy = tmp_path / "in.csv", tmp_path / "out.csv"
    source.write_bytes(data.encode() if isinstance(data, str) else data)
    audit = tables.check(function, source, fix=copy, **options)
    again = tables.check(function, copy, **options)
    assert (again.checked, again.wrong) == (audit.checked, ())
    return copy.read_bytes()


@pytest.mark.parametrize(
    ("x", "given", "correct"),
    [
        ("2", "1.4140", "1.4142"),
        ("2", "0.14140e1", "0.14142e1"),
        ("2", "+1.4140D+00", "+1.4142D+00"),
        ("2", "-1.4142", "1.4142"),
        ("2", '"1.41421 00000"', '"1.41421 35624"'),
        ("2", "0x1.6a09e667f3bccp+0", "0x1.6a09e667f3bcdp+0"),
        ("2", "inf", "1.41421"),
        ("2", "1.4140*", "1.4142*"),
        ("99", "10.001", "9.950"),
        ("101", "9.999", "10.050"),
        ("0.5", ".7000", ".7071"),
        ("2e-40", "9.99E-21", "1.41E-20"),
        ("2e-40", "0.999e-020", "0.141e-019"),
        ("2e-20", "0.000000000999", "0.000000000141"),
        ("0.25", "1/3", "1/2"),
    ],
)
def test_an_entry_keeps_its_notation(tmp_path, x, given, correct):
    text = "x,value\n4,2.0\n9,3.0\n{},{}\n"
    assert fixed(tmp_path, text.format(x, given)).decode() == text.format(x, correct)


@pytest.mark.parametrize(
    "text",
    [
        "# café 1.500\r\n\r\nx,value,note\r\n4, 2.000 ,a\r\n1.500 , {} ,1.500\r\n9,3.000,b",
        'note,x,value\r"say ""1.500"", twice",1.500,"{}"\rb,4,2.000\r',
        'note,x,value\na,9,3.000\n"two\nlines 1.500",1.500,{}\nb,4,2.000\n',
        "| x | value |\n|---|---|\n| 1.500 | {} |\n| 4 | 2.000 |\n",
        "    x  value\n1.500  {}\n4.000  2.000\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_every_other_byte_is_kept(tmp_path, text, encoding):
    before, after = (text.format(entry).encode(encoding) for entry in ("1.500", "1.225"))
    assert fixed(tmp_path, before) == after


def test_commas_percentages_and_layouts(tmp_path):
    assert fixed(tmp_path, "x;value\n0,25;0,5\n99;10,01\n") == b"x;value\n0,25;0,5\n99;9,95\n"
    assert fixed(tmp_path, "x,value\n0.009,12.5%\n.25,50%\n") == b"x,value\n0.009,9.5%\n.25,50%\n"
    page = "α = 0.05\n\nν₂ \\ ν₁     1     2\n5         6.61  {}\n6         {}  5.14\n"
    copy = fixed(tmp_path, page.format("6.61", "5.14"), "f.isf")
    assert copy.decode() == page.format("5.79", "5.99")


def test_a_double_becomes_the_correctly_rounded_one(tmp_path):
    rows = "".join(f"{x},{math.sqrt(x) * (1 + 1e-13):.15e}\n" for x in range(2, 40))
    lines = fixed(tmp_path, "x,value\n" + rows, doubles=True).decode().splitlines()[1:]
    assert [float(line.split(",")[1]) for line in lines] == [*map(math.sqrt, range(2, 40))]


def test_a_copy_that_reads_otherwise_is_not_written(tmp_path, monkeypatch):
    monkeypatch.setattr(corrections, "_words", lambda cell: [])
    with pytest.raises(FileError, match="line 2 would be misread"):
        fixed(tmp_path, "x,value\n1.500,1.500\n4,2.000\n")
    assert not (tmp_path / "out.csv").exists()


def test_the_input_is_never_replaced(cli, tmp_path):
    data, source, packed = b"x,value\n2,1.5\n3,1.7\n", tmp_path / "in.csv", tmp_path / "packed"
    source.write_bytes(data)
    packed.write_bytes(gzip.compress(data))
    (link := tmp_path / "link.csv").symlink_to(source)
    for file, copy in ((source, source), (source, link), (packed, packed)):
        assert cli("check sqrt(x)", file, "--fix", copy).status == 2
        with pytest.raises(RunError, match="the file to be checked"):
            tables.check("sqrt(x)", file, fix=copy)
    assert (source.read_bytes(), gzip.decompress(packed.read_bytes())) == (data, data)
    out = tmp_path / "out.csv"
    assert "different files" in cli("check sqrt(x)", source, "--fix", out, "--output", out).err
    assert "is the function the right one" in cli("check exp(x)", source, "--fix", out).err
    with pytest.raises(CallError, match="only a file of plain text"):
        tables.check("sqrt(x)", {"x": [2], "value": ["1.5"]}, fix=out)


def test_labels_choose_the_function(tmp_path):
    text = "f,a,x,value\nroot,,2,{}\nPower,2,3,9.0\nother,1,1,7\nroot,,4,2.0\npower,,2,1\n"
    functions, notes = "root: sqrt(x), power: x^a", []
    assert fixed(tmp_path, text.format("1.5"), functions, by="f").decode() == text.format("1.4")
    audit = tables.check(functions, tmp_path / "in.csv", by="f", notify=notes.append)
    assert (audit.checked, [entry.line for entry in audit.unchecked]) == (3, [6])
    assert "did not check 1 row, with no function for 'other'" in notes
    where = ReadOptions(where=["x=3"])
    assert tables.check(functions, tmp_path / "in.csv", by="f", options=where).checked == 1
    with pytest.raises(CallError, match="labelled 'root', 'Power'"):
        tables.check("sqrt(x)", tmp_path / "in.csv", by="f")
    columns = {"f": [1, 2], "x": [4, 4], "value": ["2.0", "2.0"]}
    assert [
        e.line for e in tables.check({"1": "sqrt(x)", "2": "abs(x)"}, columns, by="f").wrong
    ] == [2]


def in_last_places(text, true):
    return abs(mpmath.mpf(text) - true) / mpmath.mpf(10) ** Decimal(text).as_tuple().exponent


def textbook(distribution, p1, p2, method, x):
    """The definitions, in mpmath and with none of our formulas."""
    from mpmath import exp, gamma, log, mpf, ncdf, pi, sqrt

    a, b, x = mpf(p1), mpf(p2), mpf(x or 1)
    if distribution == "lognormal":
        w, z = exp(b * b), (log(x) - a) / b
        pdf, cdf, sf = exp(-z * z / 2) / (x * b * sqrt(2 * pi)), ncdf(z), ncdf(-z)
        mean, variance, mode = exp(a) * sqrt(w), (w - 1) * w * exp(2 * a), exp(a) / w
        skewness, median = (w + 2) * sqrt(w - 1), exp(a)
        entropy = a + log(b * sqrt(2 * pi)) + 0.5
    else:
        sf, (mean, second, third) = (
            exp(-((x / b) ** a)),
            (b**r * gamma(1 + r / a) for r in (1, 2, 3)),
        )
        pdf, cdf, variance = a / b * (x / b) ** (a - 1) * sf, 1 - sf, second - mean**2
        skewness = (third - 3 * mean * variance - mean**3) / variance**1.5
        median, mode = b * log(2) ** (1 / a), b * (1 - 1 / a) ** (1 / a)
        entropy = mpmath.euler * (1 - 1 / a) + log(b / a) + 1
    values = {"mean": mean, "variance": variance, "skewness": skewness, "entropy": entropy}
    values |= {"median": median, "mode": mode, "pdf": pdf, "ln_pdf": log(pdf)}
    return (values | {"cdf": cdf, "sf": sf})[method]


def test_statrs(cli, reference, tmp_path):
    source, copy = reference / "wider/statrs/lognormal_weibull.csv", tmp_path / "fixed.csv"
    status, out, _ = cli("check --by distribution,method", f"@{STATRS}", source, "--fix", copy)
    assert status == 1
    assert "245 entries checked, 97 wrong" in out
    before, after = ([*csv.reader(p.read_text().splitlines())][1:] for p in (source, copy))
    early = []
    with mpmath.workdps(120):
        for old, new in zip(before, after, strict=True):
            true = textbook(*old[:-1])
            assert old[:-1] == new[:-1]
            assert in_last_places(new[-1], true) <= 0.5
            assert (old == new) == (in_last_places(old[-1], true) <= 0.5)
            early += [abs(mpmath.mpf(old[-1]) / true - 1) > 1e-15] * (old != new)
    assert 2 * sum(early) < len(early)


def test_boosts_bessel_k(cli, reference, tmp_path):
    """The sample is right as it stands, so two rows are spoilt past the 28th digit."""
    source, copy = reference / "wider/boost/bessel_k_data.csv", tmp_path / "fixed.csv"
    status, out, _ = cli("check --value K", "kv(v, x)", source, "--fix", copy)
    assert (status, copy.read_bytes()) == (0, source.read_bytes())
    assert "102 entries checked, none wrong" in out
    text = source.read_text()
    for v, x, given in [*csv.reader(text.splitlines())][1:6:4]:
        with mpmath.workdps(70):
            assert in_last_places(given, mpmath.besselk(mpmath.mpf(v), mpmath.mpf(x))) <= 0.5
        text = text.replace(given, given[:30] + "000000" + given[36:])
    assert text != source.read_text()
    assert fixed(tmp_path, text, "special.kv", columns={"z": "x"}) == source.read_bytes()

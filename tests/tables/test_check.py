import json
import math

import pandas as pd
import pytest

from exactstats.tables import audit as judging
from exactstats.tables import check


@pytest.mark.parametrize(
    ("q", "column", "wrong"),
    [
        ("0.05", "p05", [("21", "0.26060", "0.26061", -1)]),
        ("0.01", "p01", [("5", "0.78874", "0.78853", 21), ("45", "0.17401", "0.17400", 1)]),
    ],
)
def test_fishers_printed_table(cli, data, q, column, wrong):
    line = f"check fisher_g.isf --format json --value {column}"
    status, out, _ = cli(line, data / "fisher_g_table.csv", f"q={q}")
    audit = json.loads(out)
    assert (status, audit["checked"], audit["truncated"]) == (1, 46, False)
    assert [(e["args"]["n"], e["given"], e["correct"], e["units"]) for e in audit["wrong"]] == wrong


def judged(name, entry, doubles=False, **arguments):
    audit = check(name, {"value": [entry]}, arguments, doubles=doubles)
    assert audit.checked == 1
    return [(wrong.correct, wrong.units) for wrong in audit.wrong]


# exp(-11) = 1.670170079024565931e-5
@pytest.mark.parametrize(
    ("entry", "wrong"),
    [
        ("1.7E-5", []),
        ("1.70E-5", [("0.0000167", 3)]),
        (".00002", []),
        ("0.000020", [("0.000017", 3)]),
        ("0.0000", []),
        ("0", []),
        ("1.6701700D-5", [("0.000016701701", -1)]),
        ("-0.00002", [("0.00002", -4)]),
        ("1.7e-9", [("0.000017", -167000)]),
        ("2e-99999999", [("0.00002", None)]),
        ("inf", [("0.0000167017", None)]),
        (1.67e-5, []),
        (math.exp(-11).hex(), []),
        (math.nextafter(math.exp(-11), 1).hex(), [(math.exp(-11).hex(), 1)]),
    ],
)
def test_an_entry_is_judged_to_the_digits_it_shows(entry, wrong):
    assert judged("schuster.sf", entry, x=11) == wrong


def test_a_tie_may_be_rounded_either_way():
    results = [judged("binom.cdf", e, k=0, n=3, p="0.5") for e in ("0.11", "0.12", "0.13", "0.14")]
    assert results == [[("0.12", -1)], [], [], [("0.12", 2)]]
    assert judged("chi2.logsf", "-3", x=5, df=2) == judged("chi2.logsf", "-2", x=5, df=2) == []


def test_counts_infinities_and_far_tails():
    assert judged("binom.ppf", "13", q="0.5", n=25, p="0.5") == [("12", 1)]
    assert judged("norm.ppf", "-inf", q=0) == []
    assert judged("norm.ppf", "-9.99", q=0) == [("-inf", None)]
    assert judged("harmonic_share.sf", "1.00e-5000000", x="0.9", n=5_000_001) == []
    assert judged("harmonic_share.sf", "1.01e-5000000", x="0.9", n=5_000_001) == [
        ("1.00e-5000000", 1)
    ]


def test_doubles():
    columns = {"x": ["500.1"], "value": [repr(math.exp(-500.1))]}
    as_written = check("schuster.sf", columns)
    assert (len(as_written.wrong), as_written.doubles) == (1, 1)
    assert not check("schuster.sf", columns, doubles=True).wrong


@pytest.mark.parametrize("sign", [1, -1])
def test_a_truncated_table_is_pointed_out(sign):
    xs = range(1, 21)
    name, f = (
        ("schuster.cdf", lambda x: -math.expm1(-x))
        if sign > 0
        else ("gumbel_r.logcdf", lambda x: -math.exp(-x))
    )

    def audit(cut):
        entries = [f"{cut(f(x / 8) * 1e5) / 1e5:.5f}" for x in xs]
        return check(name, pd.DataFrame({"x": [x / 8 for x in xs], "value": entries}))

    assert audit(math.trunc).truncated
    assert not audit(round).wrong
    assert not audit(lambda v: round(v) - sign).truncated


def test_entries_that_cannot_be_checked_are_neither_passed_nor_accused(cli, tmp_path):
    (tmp_path / "t").write_text("df,q,t\n1,5%,6.314\n2,1%,\n0,5%,1.645\n")
    status, out, err = cli("check t.isf", tmp_path / "t")
    assert status == 2
    assert "1 entry checked, none wrong" in out
    assert "1 blank, 1 with no proved value" in out
    assert "line 4 was not checked: df must be positive, not 0" in err


@pytest.mark.parametrize("name", ["t.txt", "t.csv", "t.md", "t.json"])
def test_our_own_tables_pass(cli, tmp_path, name):
    group = [] if name.endswith(("csv", "json")) else ["--group", "5"]
    cli("table t.isf df=1..12 q=0.4,0.001,1e-30 --digits 18 --output", tmp_path / name, *group)
    status, out, _ = cli("check t.isf", tmp_path / name)
    assert (status, out) == (0, "t.isf: 36 entries checked, none wrong.\n")


@pytest.mark.parametrize("name", ["vectors.csv", "vectors.json"])
@pytest.mark.parametrize("column", ["value", "expected", "expected_hex"])
def test_stored_vectors_open_and_pass(data, name, column):
    audit = check("t.sf", data / "stored" / name, value=column)
    assert (audit.checked, audit.wrong, audit.unchecked) == (12, (), ())


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("q=0.05", "with --value: p05, p01"),
        ("--value p05", "no column q"),
        ("q=5 --value p05", "q must be between 0 and 1"),
        ("q=0.05 n=5 --value p05", "both a column and a value"),
        ("q=0.05 --value p5", "did you mean 'p05'"),
    ],
)
def test_a_bad_request(cli, data, words, message):
    status, out, err = cli("check fisher_g.isf", data / "fisher_g_table.csv", *words.split())
    assert (status, out, len(err.splitlines())) == (2, "", 1)
    assert message in err


@pytest.mark.parametrize("group", [2, 3, 4, 5, 7, 10])
@pytest.mark.parametrize(
    "grid", ["x=1..4 --decimals 10", "x=1,5,10,40 --digits 12", "x=1 --digits 21"]
)
def test_grouped_digits_are_read_whole_or_refused(cli, tmp_path, group, grid):
    cli(f"table norm.sf {grid} --group {group} --output", tmp_path / "t")
    status, out, _ = cli("check norm.sf", tmp_path / "t", *(["x=1"] if "x=1 " in grid else []))
    if group in (2, 7) or "x=1 " in grid:
        assert status != 1
    else:
        assert (status, out) == (0, "norm.sf: 4 entries checked, none wrong.\n")


@pytest.mark.parametrize("header", ["df,q=0.05,0.01", "df,Q=5%,q=1%", 'df,"q=0,05",q = .01'])
def test_every_column_of_a_printed_grid_is_checked(cli, tmp_path, header):
    (tmp_path / "t").write_text(f"{header}\n1,6·314,31·821\n2,2·920,9·999\n", encoding="utf-8")
    audit = json.loads(cli("check t.isf --format json", tmp_path / "t").out)
    assert (audit["checked"], [entry["correct"] for entry in audit["wrong"]]) == (4, ["6.965"])


def test_short_doubles_and_nan_are_not_excused(cli, tmp_path):
    (tmp_path / "t").write_text("x,value\n9,0.0\n0.1,0.5\n0,0.5\n1,nan\n1,0.1586553\n50,0.0\n")
    audit = json.loads(cli("check norm.sf --doubles --format json", tmp_path / "t").out)
    assert [entry["line"] for entry in audit["wrong"]] == [2, 3, 5]
    assert cli("check norm.sf", tmp_path / "t").status == 0


def test_a_single_precision_entry_shows_its_own_digits():
    frame = pd.DataFrame({"x": [1, 2], "value": pd.array([0.1587, None], dtype="float32")})
    audit = check("norm.sf", frame)
    assert (audit.checked, audit.blank, audit.wrong) == (1, 1, ())


def _squares(count):
    """IEEE multiplication rounds correctly. Row k is then moved by k % 4 ulps."""
    x = [1 + k / 3001 for k in range(count)]
    return {"x": x, "value": [v * v + k % 4 * math.ulp(v * v) for k, v in enumerate(x)]}


@pytest.mark.parametrize("count", [8, 600])
def test_doubles_with_a_tolerance(count):
    audit = check("x*x", _squares(count), doubles=True, max_ulps=2)
    assert [entry.line for entry in audit.wrong] == [*range(4, count + 1, 4)]
    assert audit.checked == count


def test_a_long_file_of_doubles_has_the_verdicts_of_single_entries(monkeypatch):
    table = {name: [*map(repr, column)] for name, column in _squares(600).items()}
    odd = [("1/3", "0.1111111111111111"), ("2", "4.0000000000000000000000001"), ("2", "nan")]
    odd += [
        ("0.1", "1/100"),
        ("1e200", "inf"),
        ("2", "inf"),
        (None, "1"),
        ("2", None),
        ("inf", "1"),
    ]
    for name, cells in zip(table, zip(*odd, strict=True), strict=True):
        table[name] += cells
    alone, value_at = [], judging.value_at
    monkeypatch.setattr(judging, "value_at", lambda *call: alone.append(1) or value_at(*call))
    in_bulk = check("x*x", table, doubles=True)
    assert 450 <= len(alone) < 460
    monkeypatch.setattr(judging, "_FEWEST_IN_BULK", 1000)
    assert check("x*x", table, doubles=True) == in_bulk


@pytest.mark.parametrize(
    ("flags", "words"), [("1", "add --doubles"), ("-1 --doubles", "at least 0")]
)
def test_a_tolerance_that_makes_no_sense(cli, flags, words):
    status, _, err = cli(f"check norm.sf - --max-ulps {flags}")
    assert status == 2
    assert words in err

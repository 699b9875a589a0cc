"""Long files of doubles: the quick ways must give just the audit that the slow way gives."""

import math
from decimal import Decimal, localcontext

import pytest

from exactstats import reports, tables, validate
from exactstats.reading import FileError, plain_numbers
from exactstats.tables import audit as judging

XS = [1 + n / 7 for n in range(520)]


def audited(monkeypatch, path, function="sqrt(x)", arguments=None, **options):
    """The audit, and how many entries were judged alone."""
    alone, value_at = [], judging.value_at
    with monkeypatch.context() as patch:
        patch.setattr(judging, "value_at", lambda *call: alone.append(1) or value_at(*call))
        quick = tables.check(function, path, arguments, doubles=True, **options)
    with monkeypatch.context() as patch:
        patch.setattr(judging, "_FEWEST_IN_BULK", math.inf)
        patch.setattr("exactstats.tables.columns.plain_batches", lambda *_: None)
        assert tables.check(function, path, arguments, doubles=True, **options) == quick
    return quick, len(alone)


def saved(tmp_path, rows, header="x,value", end="\n"):
    path = tmp_path / "rows.csv"
    path.write_bytes(end.join([header, *rows, ""]).encode())
    return path


@pytest.mark.parametrize(
    ("write", "end", "extra"),
    [(repr, "\n", []), (float.hex, "\r\n", []), (repr, "\n", ["# a remark", "4,2"])],
)
def test_wrong_doubles_are_found_on_their_lines(monkeypatch, tmp_path, write, end, extra):
    values = [*map(math.sqrt, XS)]
    values[21] += 2 * math.ulp(values[21])
    values[-1] -= 9 * math.ulp(values[-1])
    rows = [f"{write(x)},{write(value)}" for x, value in zip(XS, values, strict=True)]
    path = saved(tmp_path, [*rows, "-1,0", *extra], end=end)
    audit, alone = audited(monkeypatch, path)
    assert ([e.line for e in audit.wrong], [e.line for e in audit.unchecked]) == ([23, 521], [522])
    assert alone == 3
    assert [e.line for e in audited(monkeypatch, path, max_ulps=2)[0].wrong] == [521]


def test_lines_are_counted_across_blocks(monkeypatch, tmp_path):
    monkeypatch.setattr(plain_numbers, "_BLOCK", 100)
    path = saved(tmp_path, [f"{n * n},{n + (n == 40)}.0" for n in range(1, 50)])
    assert [entry.line for entry in audited(monkeypatch, path)[0].wrong] == [41]


def test_long_entries_are_held_to_their_last_digit(monkeypatch, tmp_path):
    with localcontext(prec=30) as context:
        values = [Decimal(x).sqrt() for x in XS]
        for place in range(1, 41):
            values[place] = (context.next_plus if place % 2 else context.next_minus)(values[place])
    path = saved(tmp_path, [f"{x!r},{value}" for x, value in zip(XS, values, strict=True)])
    audit, alone = audited(monkeypatch, path)
    assert [entry.line for entry in audit.wrong] == [*range(3, 43)]
    assert alone < 45


def test_columns_headed_by_an_argument(monkeypatch, tmp_path):
    rows = [f"{x!r},{x * 2!r},{x * 4 + (n == 5)!r}" for n, x in enumerate(XS)]
    path = saved(tmp_path, rows, "x,a=1,a=2")
    audit, alone = audited(monkeypatch, path, "a*b*x", {"b": 2})
    assert (audit.checked, [entry.line for entry in audit.wrong], alone) == (1040, [7], 1)


def test_a_code_for_missing_data_is_still_questioned(tmp_path):
    path = saved(tmp_path, [*(f"{x!r},{math.sqrt(x)!r}" for x in XS), "2,-999"])
    with pytest.raises(FileError, match="code for missing data"):
        tables.check("sqrt(x)", path, doubles=True)


@pytest.mark.parametrize("name", ["norm.sf", "x*x - 1"])
def test_vectors_in_bulk_are_those_made_alone(monkeypatch, tmp_path, name):
    alone = [*validate.vectors(name, cases=150)]
    monkeypatch.setattr("exactstats.validate.fixtures._FEWEST_IN_BULK", 1)
    assert repr([*validate.vectors(name, cases=150)]) == repr(alone)
    monkeypatch.setattr("exactstats.validate.fixtures._SPARE_BITS", 3)  # Many balls hold a tie.
    assert repr([*validate.vectors(name, cases=150)]) == repr(alone)
    reports.write_vectors(name, alone, path := tmp_path / "vectors.csv")
    monkeypatch.setattr(judging, "_FEWEST_IN_BULK", 1)
    for column in ("value", "expected", "expected_hex"):
        assert not audited(monkeypatch, path, name, value=column)[0].wrong

"""One argument that follows another."""

import pytest

from exactstats.errors import CallError
from exactstats.reports import write_table
from exactstats.tables import check, table


def test_a_tie_follows_its_leader_in_any_order():
    rows = table("f.sf", {"dfd": "dfn", "x": "1,inf", "dfn": "2..3"})
    assert [(*row.args.values(), row.value[:3]) for row in rows] == [
        ("1", "2", "2", "0.5"),
        ("1", "3", "3", "0.5"),
        ("inf", "2", "2", "0"),
        ("inf", "3", "3", "0"),
    ]


def test_a_tie_to_a_column_of_points():
    rows = table("rankit", {"i": "n"}, points={"n": [2, 3]}, digits=4)
    assert [row.value for row in rows] == ["0.5642", "0.8463"]


def test_another_leader_is_another_request():
    first, second = (table("f.sf", {"x": 2, "dfn": 3, "dfd": name}) for name in ("x", "dfn"))
    assert first._fingerprint() != second._fingerprint()


@pytest.mark.parametrize("grid", [{"i": "n"}, {"i": "i", "n": 3}, {"i": "n", "n": "i"}])
def test_a_leader_needs_values(grid):
    with pytest.raises(CallError, match="needs values of its own"):
        table("rankit", grid)


@pytest.mark.parametrize(
    ("order", "lines"),
    [
        ("n1 n2 q", ["n1 n2 q=0.1 q=0.9", "10 10 8 13", "15 15 12 19"]),
        ("q n1 n2", ["q n1=n2=10 n1=n2=15", "0.1 8 12", "0.9 13 19"]),
    ],
)
@pytest.mark.parametrize("name", ["limits.txt", "limits.md"])
def test_thoms_table_6_is_rows_by_columns_and_can_be_checked(order, lines, name, tmp_path):
    grid, path = {"n1": "10,15", "n2": "n1", "q": "0.1,0.9"}, tmp_path / name
    write_table(table("runs_limit", {key: grid[key] for key in order.split()}), path)
    rows = [" ".join(row.replace("|", " ").split()) for row in path.read_text().splitlines()]
    assert [row for row in rows[2:] if "--" not in row] == lines
    audit = check("runs_limit", path)
    assert (audit.checked, audit.wrong, audit.unchecked) == (4, (), ())


def test_a_tie_to_one_value_stands_in_the_title(capsys):
    write_table(table("runs_limit", {"n1": 10, "n2": "n1", "q": "0.1,0.9"}))
    assert capsys.readouterr().out.startswith("runs_limit at n1=10, n2=10\n")

"""One argument that follows another."""

import pytest

from exactstats.errors import CallError
from exactstats.tables import table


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

import datetime
import io
import sys
import zipfile

import pytest

from exactstats.reading import FileError

openpyxl = pytest.importorskip("openpyxl")


def workbook(number_format=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        if number_format:
            sheet["A2"].number_format = number_format
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def test_a_sheet_with_a_title_and_a_margin(opened):
    rows = [
        ["Readings"],
        [],
        [None, "date", "plot", "y"],
        [None, datetime.date(2024, 1, 1), 1, 0.1],
        [None, datetime.datetime(2024, 1, 2, 6), 2, None],
        [None, datetime.date(2024, 1, 3), 3, 1e-20],
    ]
    data = opened(workbook(data=rows))
    assert data.numbers("y") == ["0.1", None, "1E-20"]
    assert data.labels("plot") == ["1", "2", "3"]
    assert data.times("date") == ["2024-01-01 00:00", "2024-01-02 06:00", "2024-01-03 00:00"]


@pytest.mark.parametrize(
    ("value", "number_format", "number", "note"),
    [
        (0.5, "0.000", "0.500", None),
        (1200, '#,##0.00 "m.0";[Red]-0.0', "1200.00", None),
        (0.5, "0.0##", "0.5", None),
        (1.2e-5, "0.00E+00", "0.0000120", None),
        (0.05, "0.0%", "0.050", "5% is 0.05"),
        (0.12345, "0.00", "0.12345", "fewer digits than it stores on line 2"),
    ],
)
def test_a_format_adds_zeros_but_never_rounds(opened, value, number_format, number, note):
    data = opened(workbook(number_format, data=[["y"], [value]]))
    assert data.numbers("y") == [number]
    assert data.noted(note) if note else data.notes == []


def test_stored_numbers_are_untouched_by_decimal_commas_in_text(opened):
    assert opened(workbook(data=[["y"], [1.234], ["2,5"]])).numbers("y") == ["1.234", "2.5"]


def test_the_sheet_with_the_numbers_is_found(opened):
    data = opened(workbook(notes=[["About these data"]], data=[["y"], [1], [2]]))
    assert data.numbers("y") == ["1", "2"]
    assert data.noted("sheet 'data'")


def test_several_sheets_of_numbers_need_the_flag(opened):
    content = workbook(North=[["y"], [1], [2]], South=[["y"], [3], [4]])
    with pytest.raises(FileError, match="choose one with --sheet"):
        opened(content)
    with pytest.raises(FileError, match="did you mean South"):
        opened(content, sheet="Souht")
    for sheet in ("south", "2"):
        assert opened(content, sheet=sheet).numbers("y") == ["3", "4"]


def test_a_zip_bomb_is_refused(opened):
    content = io.BytesIO(workbook(data=[["y"], [1]]))
    with zipfile.ZipFile(content, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", b" " * 20_000_000)
    with pytest.raises(FileError, match="unpacks to"):
        opened(content.getvalue())


def test_a_damaged_workbook_is_refused(opened):
    with pytest.raises(FileError, match="damaged"):
        opened(workbook(data=[["y"], [1]])[:-200])


def test_the_extra_is_named_when_it_is_absent(opened, monkeypatch):
    content = workbook(data=[["y"], [1]])
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(FileError, match=r"exactstats\[xlsx\]"):
        opened(content)

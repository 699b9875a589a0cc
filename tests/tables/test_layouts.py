"""Tables as books set them, and `check` on each layout in each format."""

import json
import os
import shlex
from decimal import Decimal
from html.parser import HTMLParser

import openpyxl
import pytest

from exactstats.cli import run
from exactstats.errors import ExactstatsError
from exactstats.reports import write_table
from exactstats.tables import Layout, check, table

# A request, its number of entries, and an entry that stands only once in it.
LAYOUTS = [
    ("f.isf dfd=2,10,inf dfn=1..3 q=0.05,0.01 --decimals 2 --panels q", 18, "4.96"),
    ("f.isf q=5%,1% dfn=1,3 dfd=2,10 --decimals 2 --rows dfd --columns dfn,q", 8, "6.55"),
    ("f.isf q=0.05 dfn=1,3 dfd=2,10 --decimals 2 --rows dfd --no-symbols", 4, "4.96"),
    ("norm.cdf x=-0.21..0.12:0.01 --decimals 4 --fold", 35, "0.4483"),
    ("t.sf df=3,9 x=0..1.5:0.25 --digits 3 --fold x", 14, "0.196"),
    ("garwood k=0..12 confidence=0.9 --digits 9 --fold --caption 'k, value'", 26, "7.75365653"),
    ("norm.sf x=pi,-pi,inf scale=1,2 --digits 3 --columns x", 6, "0.0581"),
    ("exp(x) x=1,2 --digits 60 --columns x", 2, "7.38905"),
    ("sqrt(x) x=8..23 --decimals 3 --fold", 16, "4.123"),
    ("clopper_pearson n=3..4 k=0..n confidence=0.95 --decimals 3", 18, "0.932"),
    ("clopper_pearson n=3..4 k=0..n confidence=0.95 --decimals 3 --columns n", 18, "0.932"),
    ("binom.cdf n=2..4 k=0..n-1 p=0.3 --decimals 4 --columns k", 9, "0.6517"),
    ("binom.cdf p=0.3,1/3 n=2..4 k=0..n-1 --decimals 4 --rows n,k", 18, "0.6517"),
    ("t.isf df=1..3 q=0.05,0.01 --decimals 3 --rounding up", 6, "4.541"),
    ("t.isf df=1..3 q=0.05,0.01 --decimals 3 --rounding down --columns q", 6, "4.540"),
    ("t.isf df=1..3 q=0.05,0.01 --decimals 3 --enclosure --columns q", 12, "4.541"),
    ("garwood k=1..3 confidence=0.9 --digits 3 --enclosure", 12, "7.76"),
    ("t.isf df=10,30 m=1,5 q=0.05/m loc=1 --decimals 3 --symbols", 4, "3.764"),
    ("t.isf m=1,5 q=0.05/m,0.01/m df=10 --decimals 3 --symbols", 4, "3.716"),
    ("norm.sf x=pi,sqrt(2),40 --digits 70 --caption 'With scale = 2, q = 0.1'", 3, "78649"),
    ("norm.isf q=0.05,0.01 --decimals 3 --columns q", 2, "2.326"),
    ("runs_limit n1=10,25 n2=n1 q=0.1,0.9 --symbols", 4, "21"),
    ("runs_limit n1=10,25 n2=n1 q=0.1,0.9 --columns n2", 4, "21"),
    ("'r: sqrt(x), max(x, y), t.sf' x=2,3 y=1 df=4 --digits 4", 6, "1.732"),
    ("t.isf df=1..37 q=0.01..0.14:0.01 --decimals 2 --symbols", 518, "31.82"),
]
FORMATS = ["txt", "md", "csv", "html", "tex", "xlsx", "json"]


def written(request, path):
    assert run(["table", *shlex.split(request), "--output", str(path)]) == 0
    return path


def plant(path, entry):
    """Change the last digit of one entry by two."""
    wrong = entry[:-1] + str((int(entry[-1]) + 2) % 10)
    if path.suffix != ".xlsx":
        before, found, after = path.read_text().rpartition(entry)
        assert found
        path.write_text(before + wrong + after)
        return wrong
    book = openpyxl.load_workbook(path)
    for cell in (cell for row in book.active.iter_rows() for cell in row):
        if cell.value == float(entry):
            cell.value = float(wrong)
        elif isinstance(cell.value, str):
            cell.value = cell.value.replace(entry, wrong)
    book.save(path)
    return wrong


@pytest.mark.parametrize("case", range(len(LAYOUTS)))
def test_each_layout_is_read_back_and_one_wrong_digit_is_found(tmp_path, case):
    request, count, entry = LAYOUTS[case]
    formats = FORMATS if count < 100 else ["tex"]
    if os.environ.get("EXACTSTATS_PROFILE") != "deep" and count < 100:
        formats = ["txt", *FORMATS[1 + case % 2 :: 2]]
    function = shlex.split(request)[0]
    for format in formats:
        path = written(request, tmp_path / f"t.{format}")
        audit = check(function, path)
        repeated = format == "json" and "x=-0.21" in request  # Zero stands in two rows.
        assert (audit.checked + repeated, audit.wrong, audit.unchecked) == (count, (), ()), format
        wrong = plant(path, entry)
        (found,) = check(function, path).wrong
        assert wrong in found.given, format
        assert entry in found.correct, format


def text_of(cli, request):
    status, out, err = cli("table", *shlex.split(request))
    assert (status, err) == (0, "")
    return [" ".join(line.split()) for line in out.splitlines() if line]


def test_f_has_a_panel_for_each_level(cli):
    request = "f.isf dfn=1,2 dfd=10,inf q=0.05,0.01 --decimals 2 --rows dfd --columns dfn"
    assert text_of(cli, f"{request} --caption F") == [
        *("F", "To 2 decimals."),
        *("α = 0.05", r"ν₂ \ ν₁ 1 2", "10 4.96 4.10", "∞ 3.84 3.00"),
        *("α = 0.01", r"ν₂ \ ν₁ 1 2", "10 10.04 7.56", "∞ 6.63 4.61"),
    ]


@pytest.mark.parametrize(
    ("grid", "lines"),
    [
        ("1.9..2:0.02", ["z 0.00 0.02 0.04 0.06 0.08", "1.9 0.971 0.973 0.974 0.975 0.976"]),
        ("-1.5..0:0.5", ["z 0.0 0.5", "-1 0.159 0.067", "-0 0.500 0.309", "0 0.500 -"]),
    ],
)
def test_a_fold(cli, grid, lines):
    assert text_of(cli, f"norm.cdf --fold x={grid} --decimals 3")[2:][: len(lines)] == lines


def test_a_range_that_depends_on_others():
    def points(**grid):
        return [" ".join(row.args.values()) for row in table("a + b", grid)]

    assert points(b="1..a/2", a="1..4") == ["2 1", "3 1", "4 1", "4 2"]
    assert points(a="2*m", m="1,2", b="-a..a:a,7")[3:5] == ["2*m 1 7", "2*m 2 -4"]
    assert points(m="1..2", a="1..m", b="a..m") == ["1 1 1", "2 1 1", "2 1 2", "2 2 2"]
    assert points(a="1..2", b="a") == ["1 1", "2 2"]


def test_several_functions_in_csv_and_json(cli):
    request = "garwood.lower garwood.upper k=0,1 confidence=0.95 --decimals 3 --format"
    assert text_of(cli, f"{request} csv") == [
        *("k,confidence,lower,upper", "0,0.95,0.000,3.689", "1,0.95,0.025,5.572")
    ]
    rows = json.loads(cli(f"table {request} json").out)["rows"]
    assert rows[1] == {
        "args": {"k": "0", "confidence": "0.95"},
        "column": "upper",
        "value": "3.689",
    }


def test_one_of_several_functions_is_checked_alone(tmp_path):
    path = written("garwood k=1..3 confidence=0.9,0.95 --digits 3 --rows k", tmp_path / "t.html")
    audit = check("garwood.upper", path)
    assert (audit.checked, audit.wrong) == (6, ())


def test_another_rounding_or_function_is_another_request():
    grid = {"k": 1, "confidence": "0.9"}
    requests = [table("garwood.lower", grid, rounding=way) for way in ("nearest", "up", "down")]
    requests += [table("garwood", grid), table("garwood.lower", grid, enclosure=True)]
    assert len({each._fingerprint() for each in requests}) == 5


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("df=1,2 q=0.1,0.2 --rows df --columns df", "two places"),
        ("df=1,2 q=0.1 --rows dof", "did you mean df"),
        ("df=1,inf q=0.1 --fold", "plain decimals"),
        ("df=1,2 q=0.1,0.2 --fold df --columns q", "no columns"),
        ("df=1..2000 q=0.1,0.2 --columns df", "1,000 columns"),
        ("df=1..2e6 q=0.1 --format html", "1,000,000"),
        ("df=1 q=0.1 --format xlsx", "output file"),
        ("df=1 q=0.1 --rounding outward", "unknown rounding"),
        ("df=1 q=0.1 --rounding up --enclosure", "not both"),
        ("df=1 q=0.1 --rounding up --engine mpmath", "needs a proof"),
        ("df=1..n q=0.1", "depends on n"),
        ("df=1..df q=0.1", "depends on df"),
        ("n=1,2 df=3..n q=0.1", "no values"),
        ("n=1..1e6 df=1..n q=0.1", "100,000"),
        ("t.isf df=1 q=0.1", "two columns"),
        ("df q=0.1", "name=value"),
        ("df=1 q=0.1 --symbol df=q --symbol q=q", "would not tell"),
    ],
)
def test_a_bad_request(cli, words, message):
    status, out, err = cli(f"table t.isf {words}")
    assert (status, out, len(err.splitlines())) == (2, "", 1)
    assert message in err


AWKWARD = '=HYPERLINK("x") <script>&amp; \\input{x} 5% $a_b$ #1'


def test_users_text_stays_text(tmp_path):
    layout = Layout(caption=AWKWARD, symbols={"x": "<b>"})
    wanted = table({"=1+1": "+x", "#N/A": "2*x"}, {"x": "1,2"}, layout=layout)
    for suffix in ("html", "xlsx", "csv"):
        write_table(wanted, tmp_path / f"t.{suffix}")
    tags, texts, parser = set(), [], HTMLParser()
    parser.handle_starttag, parser.handle_data = lambda tag, _: tags.add(tag), texts.append
    parser.feed((tmp_path / "t.html").read_text())
    assert not tags & {"script", "b"}
    assert "".join(texts).count(AWKWARD) == 2
    cells = [c for row in openpyxl.load_workbook(tmp_path / "t.xlsx").active for c in row]
    assert {c.value for c in cells if c.data_type == "s"} >= {AWKWARD, "=1+1", "#N/A"}
    assert {c.data_type for c in cells} == {"s", "n"}
    assert (tmp_path / "t.csv").read_text().startswith("\"'=HYPERLINK")


@pytest.mark.parametrize("digits", [3, 15, 16, 30])
def test_a_workbook_loses_no_digit(tmp_path, digits):
    wanted = table("exp(x)", {"x": "-800,-700,-30,-13..13,30,800"}, digits=digits)
    write_table(wanted, tmp_path / "t.xlsx")
    cells = [row[1] for row in openpyxl.load_workbook(tmp_path / "t.xlsx").active][4:]
    for cell, row in zip(cells, wanted, strict=True):
        assert Decimal(str(cell.value)) == Decimal(row.value)
    assert sum(cell.data_type == "n" for cell in cells) == {3: 21, 15: 29, 16: 0, 30: 0}[digits]
    audit = check("exp(x)", tmp_path / "t.xlsx")
    assert (audit.checked, audit.wrong) == (32, ())


def audited(tmp_path, function, text, *arguments, **options):
    (tmp_path / "t").write_text(text)
    audit = check(function, tmp_path / "t", *arguments, **options)
    return audit.checked, [entry.correct for entry in audit.wrong]


F = "Upper points of F\n\nα = 0.05\n       ν1\nν2  1  2\n10 4.96 4.10\n∞ 3.84 3.01\n"
Z = ".00 .02 .04 .06 .08\n1.9 .9713 .9726 .9738 .9750 .9716\n"


@pytest.mark.parametrize(
    ("function", "text", "expected"),
    [
        ("f.isf", F + "α = 0.01 (continued)\nν2  1  2\n10 10.04 7.56\n", (6, ["3.00"])),
        ("f.isf", "F for alpha = 5%\ndf2\\df1;1;2\n10;4,96;4,11\n", (2, ["4.10"])),
        ("t.isf", "df 0.05 0.01\n1 6.314 31.821\nPage 2\n2 2.920 6.956\n", (4, ["6.965"])),
        ("t.isf", "ν,α=0.05,ν,α=0.05\n1,6.314,3,2.353\n2,2.921,,\n", (3, ["2.920"])),
        ("t.isf", "ν \\ α  0.05  0.01\n1  6.314  31.821\n2 2.920 6.956\n", (4, ["6.965"])),
        ("t.isf", "α = 0.05\nν,value\n1,6.314\nν,mean,sd\n2,0,9\n", (1, [])),
        ("norm.cdf", Z, (5, ["0.9761"])),
        (
            "norm.cdf",
            "z 0 1 2 3 4 5 6 7 8 9\n-1.9" + " .03" * 9 + " .0234\n",
            (10, ["0.02"] * 3 + ["0.0233"]),
        ),
        (
            "rankit",
            "n \\ i      1      2\n    3  -0.85   0.00\n    4         -0.31\n",
            (3, ["-0.30"]),
        ),
        (
            "t.isf",
            "<table><tr><th rowspan=2>d.f.<th colspan=2>&alpha;<tr><th>.05<th>.01\n"
            "<tr><td>1<td>6.314<td>31.812</table>",
            (2, ["31.821"]),
        ),
        (
            "f.isf",
            "$\\alpha=0.05$\n\\begin{tabular}{r|rr}\\toprule "
            "$\\nu_2 \\backslash \\nu_1$ & 1 & 2\\\\"
            "\\midrule % 3 & 1 & 1 \\\\\n$\\infty$ & 3.84 & \\textbf{3.10}\\\\ \\end{tabular}",
            (2, ["3.00"]),
        ),
    ],
)
def test_tables_as_others_print_them(tmp_path, function, text, expected):
    assert audited(tmp_path, function, text) == expected


@pytest.mark.parametrize(
    ("function", "text", "given", "message"),
    [
        ("f.isf", F + "Upper 1% points\nν2  1  2\n10 10.04 7.56\n", {}, "both seem to be for"),
        ("f.isf", F + "α = 0.01\nν2  1  2\n10 10.04 7.56\n", {"q": "0.05"}, "between the panels"),
        ("f.isf", F + "       3  4\n10 3.71 3.48\n", {}, "line 8"),
        ("f.isf", F.replace("α = 0.05", ""), {}, "nothing gives q"),
        ("t.cdf", "x " + Z, {}, "a value of df"),
        ("t.isf", "ν 0.05 0.01\n1 6.314 31.821\n", {"q": "0.05"}, "--columns NAME"),
        ("t.ppf", "ν \\ α,0.05,0.01\n1,6.314,31.821\n", {}, "nothing gives q"),
        ("t.isf", "ν \\ α  0.05  0.01\n1  6.314  31.821\nl2  1.782  2.681\n", {}, "l2"),
        ("t.isf", "Table 1\nν \\ α,0.05\n1,6.314\nTable 2\nν \\ α,0.01\n1,1\n", {}, "--sheet"),
        ("garwood.upper", "γ = 0.9\nk,lower\n1,0.05\nk,upper\n1,4.74\n", {}, "--value"),
        ("log10(x)", "x 0 1 2 3 4 5 6 7 8 9\n11" + " .04" * 10, {}, "cannot join"),
    ],
)
def test_what_is_unclear_is_refused(tmp_path, function, text, given, message):
    with pytest.raises(ExactstatsError, match=message):
        audited(tmp_path, function, text, given)


def test_flags_say_what_the_headings_do_not(cli, tmp_path):
    (tmp_path / "t").write_text("m,1,2\n10,4.97,4.11\n20,4.36,3.50\n")
    line = "check f.isf --rows dfd --columns dfn --rounding up"
    assert cli(line, tmp_path / "t", "q=0.05").out == "f.isf: 4 entries checked, none wrong.\n"
    assert "2 entries" in cli(line, tmp_path / "t", "q=0.05", "--where", "dfn=2").out

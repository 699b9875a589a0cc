"""Each row must be what the analysis gives for that series alone."""

import csv
import io
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from exactstats import DomainError, exact, numeric
from exactstats.analyses import NAMES
from exactstats.reading.spellings import Ratio
from exactstats.reading.typed_times import TypedTime


def sites():
    random, lines = np.random.default_rng(0), ["site,t,y,z,k,dose,f"]
    for t in range(12):
        for site in "AB":
            y, z = 10 + 3 * np.cos(t * np.pi / 3) + random.normal(), 10 + random.normal()
            k = random.binomial(20, (t % 6 + 1) / 7)
            lines.append(f"{site},{t},{y:.2f},{z:.2f},{k},{2 ** (t % 6)},{'pq'[t % 2]}")
    return "\n".join(lines)


GENES = """gene,symbol,ZT0,ZT4,ZT8,ZT12,ZT16,ZT20
a,Per2,7,7,10,13,14,10
flat,Actb,2,2,2,2,2,2
b,Max,3,1,4,1,5,9
gap,Cry1,3,1,NA,1,5,9
word,Dbp,3,1,4,oops,5,9
"""

# The options, a column of the row, and where the JSON of one series has that value.
COMMANDS = {
    "adjust": ("--y y --reference z --time t --breaks 6 --method ratio", "adjusted_mean", None),
    "anova": ("--y y --factors f", "f_p_value", ("terms", 0, "p_value")),
    "bands": ("--y y", "quantile_0.5_upper", ("quantiles", 1, "upper")),
    "correlate": ("--y y,z", "y_z_correlation", ("pairs", 0, "correlation")),
    "describe": ("--y y --between 9,11", "between_9_11", ("between", 0, "probability")),
    "fit": ("--y y --dist gumbel", "level_100", ("return_levels", 3, "value")),
    "gtest": ("--y y --time t", "p_value", None),
    "harmonic_fit": ("--y y --time t --period 6", "period", None),
    "homogeneity": ("--y y --time t", "p_value", ("run_test", "p_value")),
    "period": ("--y y --time t --permutations 0", "period", None),
    "periodic": ("--y y --time t --period 6", "harmonic_1_phase", ("curve", "waves", 0, "phase")),
    "phase_groups": ("--y y --time t --period 6 --groups 3", "f", None),
    "probit": ("--y k --dose dose --trials 20", "ed50", ("lines", 0, "ed50")),
    "regress": ("--y y --x z,t", "t_estimate", ("coefficients", 2, "estimate")),
}


@pytest.mark.parametrize("name", sorted(set(NAMES) & set(COMMANDS)))
def test_a_group_is_what_where_selects(name, answer, file):
    (options, column, path), data = COMMANDS[name], file(sites())
    line = f"{name.replace('_', '-')} {data} {options} --numeric"
    found, alone = answer(line, "--by", "site"), answer(line, "--where", "site=B")
    for key in path or [column]:
        alone = alone[key]
    assert [row["name"] for row in found["series"]] == [["A"], ["B"]]
    assert found["series"][1]["values"][column] == alone


def test_groups_and_columns_cross(answer, file):
    data = file(sites())
    found = answer(f"describe {data} --y y..z --by site,f")
    assert (found["by"], len(found["series"])) == (["site", "f", "series"], 8)
    assert found["series"][-1]["name"] == ["B", "q", "z"]
    alone = answer(f"describe {data} --y z --where site=B --where f=q")
    assert found["series"][-1]["values"]["mean"] == alone["mean"]


def test_periodic_keeps_its_replicates_unless_told(answer, file):
    line = f"periodic {file(sites())} --y y,z --time t --period 6 --where site=A --numeric"
    assert len(answer(line)["replicates"]) == 2
    assert [row["name"] for row in answer(line, "--series-in-columns")["series"]] == [["y"], ["z"]]


@pytest.mark.parametrize("layer", [(), ("--numeric",)], ids=["exact", "numeric"])
def test_a_bad_series_does_not_stop_the_rest(layer, cli, file):
    status, out, err = cli(f"gtest {file(GENES)} --series-in-rows --format csv", *layer)
    rows = {row["gene"]: row for row in csv.DictReader(io.StringIO(out))}
    assert status == 0
    assert "warning: 3 of 5 series could not be analysed" in err
    assert "left out the text in symbol" in err
    assert (rows["a"]["period"], rows["b"]["error"]) == ("24", "")
    # Two harmonics have p = 2(1 - g). Only the two series with a p-value count for q.
    assert float(rows["a"]["p_value"]) == pytest.approx(2 * (1 - float(rows["a"]["g"])), rel=1e-5)
    assert float(rows["a"]["q_value"]) == pytest.approx(2 * float(rows["a"]["p_value"]))
    assert "constant" in rows["flat"]["error"]
    assert rows["gap"]["error"].startswith("line 5")
    assert "'oops' is not a number" in rows["word"]["error"]


def test_a_refused_value_is_placed_on_its_line(answer, file):
    data = file("s,y\n" + "".join(f"a,{y}\nb,{y - 2}\n" for y in (3, 5, 1, 8, 6, 4)))
    first, second = answer(f"fit {data} --y y --dist gamma --by s --numeric")["series"]
    assert first["error"] is None
    assert second["error"].startswith("line 7, column y")


def test_a_warning_stays_with_its_series(answer, file):
    data = file("a,b\n" + "".join(f"{i},{i * 7 % 20}\n" for i in range(20)))
    found = answer(f"homogeneity {data} --y a,b --numeric")
    assert [bool(row["warnings"]) for row in found["series"]] == [True, False]
    assert found["warnings"] == ["There is a warning on 1 of 2 series."]


@pytest.mark.parametrize(
    ("headings", "more", "period"),
    [
        ("0,4,8,12,16,20", "", 24),
        ("0h,2h,4h,6h,8h,10h", "", 12),
        ("t_0,t_0.5,t_1,t_1.5,t_2,t_2.5", "", 3),
        ("day-1,day-2,day-3,day-4,day-5,day-6", "", 6),
        ("0E+00,4E+00,8E+00,1.2E+01,1.6E+01,2E+01", "", 24),
        ("u,v,w,x,y,z", "", 6),
        ("Jan,Feb,Mar,Apr,May,Jun", "", 6),
        (",".join(f"2024-01-{day:02}" for day in range(1, 12, 2)), "", 12),
        ("s1a,s1b,s2a,s2b,s3a,s3b", "--time 0..15:3", 18),
        ("0,4,8,12,16,20", "--missing 0", 24),
    ],
)
def test_the_times_of_series_in_rows(headings, more, period, answer, file):
    data = file(f"gene,{headings}\na,7,7,10,13,14,10\nb,3,1,4,1,5,9\nc,2,7,1,8,2,9\n")
    found = answer(f"gtest {data} --series-in-rows --numeric {more}")
    assert [row["name"] for row in found["series"]] == [["a"], ["b"], ["c"]]
    assert found["series"][0]["values"]["period"] == period


@pytest.mark.parametrize(
    ("text", "more", "words"),
    [
        ("g,ZT0_1,ZT0_2,ZT4_1,ZT4_2,ZT8_1\na,1,5,2,4,3", "", "are not all times"),
        ("g,ZT0,ZT0.1,ZT4,ZT4.1,ZT8\na,1,5,2,4,3", "", "are not all times"),
        ("g,ZT0,ZT4,ZT8,ZT12,ZT20\na,1,5,2,4,3\nb,1,5,2,4,4", "", "gap between"),
        ("t0,t1,t2,t3,t4,t5\n9,1,5,2,4,3\n2,6,5,2,4,4", "", "may hold names or values"),
        ("g,0,1,2,4,8\na,1,5,2,4,3\nb,1,5,2,4,4", "", "may hold the times or a series"),
        ("g,,3,4,5,6\na,1,5,2,4,3\nb,1,5,2,4,4", "", "column 2 has no heading"),
        (GENES, "--time 0,4", "lists 2 times for 6 columns"),
        (GENES, "--y ZT8..ZT0", "run backwards"),
        (GENES, "--by ZT0 --y ZT0..", "in both --by and --y"),
        (GENES, "--yearly max --calendar ZT0", "--"),
        (GENES, "--jobs 0", "jobs must be"),
        (GENES, "--peaks -1", "peaks must be"),
    ],
)
def test_what_is_unclear_in_rows_is_refused(text, more, words, refusal, file):
    assert words in refusal(f"gtest {file(text)} --series-in-rows --numeric {more}")


def monthly():
    return "year,month,rain\n" + "".join(
        f"{2000 + year},{month},{(year * year * 5 + month * month * 3) % 17 + 1}\n"
        for year in range(7)
        for month in range(1, 13)
    )


def test_each_month_has_its_own_yearly_values(answer, file):
    line = f"describe {file(monthly())} --y rain --yearly max"
    found = answer(line, "--by", "month", "--where", "month=3..4")["series"]
    assert found[1]["values"]["mean"] == answer(line, "--where", "month=4")["mean"]


def test_workers_give_the_same_digits(answer, file):
    header, *rows = monthly().splitlines()
    data = file("\n".join([f"{header},twin", *(f"{row},{i % 11}" for i, row in enumerate(rows))]))
    line = f"homogeneity {data} --y rain,twin --yearly mean --breaks 2003 --digits 60"
    found = answer(line, "--jobs", "2")
    assert (found, found["failed"]) == (answer(line), 0)


def test_what_a_file_gives_survives_pickling():
    third, time = pickle.loads(
        pickle.dumps((Ratio.of(Decimal(1), Decimal(3)), TypedTime.of(Fraction(5), "May")))
    )
    assert (third.rational, str(time), time) == (Fraction(1, 3), "May", 5)


def test_genes_at_once_are_as_one_by_one():
    genes = np.random.default_rng(2).normal(size=(200, 10))
    genes[1], genes[2, 3], genes[3, 0] = 4, np.nan, np.nan
    genes[4] = np.cos(np.arange(10) * np.pi / 5) + genes[4] / 1e6
    genes[5] *= 1e-200
    options = {"time": [*range(18, 0, -2), 0], "harmonic": 2, "variance": 3}
    rows = numeric.many("gtest", genes, series_in_rows=True, **options).series
    assert [place for place, row in enumerate(rows) if row.error] == [1, 2]
    for place in (0, 3, 4, 5, 6, 199):
        alone, row = numeric.gtest(genes[place], **options), rows[place].values
        wanted = alone.period, alone.p_value, alone.chosen.p_value, alone.length
        found = row["period"], row["p_value"], row["chosen_p_value"], row["length"]
        assert found == pytest.approx(wanted, rel=1e-12, abs=0)
        assert row["walker_p_value"] == pytest.approx(alone.known_variance.walker_p_value)


@pytest.mark.parametrize("layer", [exact, numeric], ids=["exact", "numeric"])
def test_from_python(layer, tmp_path):
    data = pd.read_csv(io.StringIO(sites()))
    data.loc[0, "site"] = None
    found = layer.many("regress", data[["y", "z"]], by=data.site, x=data[["t"]])
    assert (found.by, found.notes) == (("site", "series"), ("Left out 1 row with no label.",))
    frame, own = found.to_frame().set_index(["site", "series"]), data[data.site == "A"]
    assert frame.t_estimate["A", "z"] == layer.regress(own.z, own.t).coefficients[1].estimate
    genes = pd.DataFrame([[7, 7, 10, 13, 14, 10], [3, 1, 4, 1, 5, 9]], index=["a", "b"])
    means = layer.many(layer.describe, genes, series_in_rows=True)
    assert [(row.name, row.values["median"]) for row in means.series] == [
        (("a",), 10),
        (("b",), 3.5),
    ]
    assert str(means).startswith("describe of 2 series")
    if layer is numeric:
        assert [each.plot().axes[0].get_ylabel() for each in (found, means)] == [
            "t_p_value",
            "mean",
        ]


@pytest.mark.parametrize(
    ("name", "y", "options", "words"),
    [
        ("gtets", {"a": [1]}, {}, "did you mean"),
        ("coverage", {"a": [1]}, {}, "takes no series"),
        ("describe", [1, 2], {}, "y is one series"),
        ("describe", [1, 2], {"by": ["a"]}, "y has 2 values, but by has 1"),
        ("describe", pd.Series([1, 2]), {"by": pd.Series([1, 2], [1, 0])}, "different indexes"),
        ("gtest", {"a": [1], "b": [1, 2]}, {}, "every series is refused; 'a': the g test needs"),
    ],
)
def test_bad_calls(name, y, options, words):
    with pytest.raises(DomainError, match=words):
        numeric.many(name, y, **options)

"""How the time of one call grows with the digits, with each parameter and with the tail."""

from decimal import Decimal

from exactstats import PrecisionError, exact

from .timing import print_table, shown, timed

_BY_DIGITS = [
    ("norm.sf", "2.5"),
    ("norm.isf", "0.01"),
    ("t.sf", "2.5", "11"),
    ("t.isf", "0.01", "11"),
    ("chi2.isf", "0.01", "11"),
    ("f.isf", "0.01", "5", "21"),
    ("beta.cdf", "0.3", "7.3", "12.9"),
    ("beta.ppf", "0.01", "7.3", "12.9"),
    ("fisher_g.isf", "0.01", "50"),
    ("clopper_pearson.lower", "30", "100", "0.95"),
    ("gamma.ppf", "0.01", "1e6"),
    ("gamma.ppf", "0.01", "1e20"),
    ("fisher_g.cdf", "2.5e-6", "1e6"),
]
# S stands for the size.
_BY_SIZE = [
    ("t.isf", "0.01", "S"),
    ("chi2.sf", "S", "S"),
    ("chi2.isf", "0.01", "S"),
    ("f.isf", "0.01", "S", "21"),
    ("f.isf", "0.01", "5", "S"),
    ("beta.ppf", "0.01", "S", "S"),
    ("poisson.ppf", "0.01", "S"),
    ("binom.ppf", "0.01", "S", "0.3"),
    ("clopper_pearson.upper", "1", "S", "0.95"),
]
_BY_HARMONICS = [("fisher_g.isf", "0.01", "S"), ("fisher_g.ppf", "0.01", "S")]
_BY_HARMONICS += [("fisher_g.ppf", "1e-1000", "S")]
_BY_LEVEL = [
    ("norm.isf", "S"),
    ("t.isf", "S", "11"),
    ("chi2.isf", "S", "11"),
    ("beta.ppf", "S", "7.3", "12.9"),
    ("poisson.isf", "S", "100"),
    ("fisher_g.ppf", "S", "1e6"),
]


def _cell(name, arguments, digits):
    """The time of the first call if that is long, and otherwise the least of three."""
    times = []
    try:
        while len(times) < 3 and sum(times) < 0.2:
            times.append(timed(exact.evaluate, name, *arguments, digits=digits)[0])
    except PrecisionError:
        return "refused"
    return shown(min(times))


def _label(name, arguments):
    return f"`{name}({', '.join(arguments)})`"


def _by_size(title, calls, sizes):
    def cell(name, arguments, size):
        if name.startswith(("binom", "clopper")) and Decimal(size) < 1:
            return ""
        return _cell(name, [size if word == "S" else word for word in arguments], 50)

    rows = (
        (_label(name, arguments), *(cell(name, arguments, size) for size in sizes))
        for name, *arguments in calls
    )
    print_table(f"{title}, at 50 digits", ["S", *sizes], rows)


def growth(quick):
    exact.fisher_g.sf("0.5", 5), exact.clopper_pearson.lower(1, 2, "0.9")  # These load SymPy.
    digits = (10, 100, 1000) if quick else (10, 100, 1000, 3000, 10_000)
    rows = (
        (_label(name, arguments), *(_cell(name, arguments, count) for count in digits))
        for name, *arguments in _BY_DIGITS
    )
    print_table("Digits", ["Digits", *(f"{count:,}" for count in digits)], rows)
    shapes = ["1e-10", "1e-2", "1", "1e2", "1e4", "1e6", "1e10", "1e20", "1e100"]
    _by_size("Shapes", _BY_SIZE, shapes if quick else [*shapes, "1e900"])
    _by_size("Harmonics", _BY_HARMONICS, ["10", "1e2", "1e3", "1e4", "1e5", "1e6"])
    _by_size(
        "Levels", _BY_LEVEL, ["1e-2", "1e-20", "1e-300", "1e-10000", "1e-100000", "1e-1000000"]
    )

"""The period search: what it finds, its level on noise, and its scans beside their peers.

python -m tests.benchmarks.period [stars] [survey] [miras] [simulated]
    [calibration] [speed] [memory] [runs]

`stars` and `survey` need EXACTSTATS_REFERENCE, and `speed` and `memory` the extra `bench`.
Times are CPU times, on one thread.
"""

import os
import subprocess
import sys
from pathlib import Path

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[variable] = "1"

import numpy as np  # noqa: E402

from exactstats import exact, numeric  # noqa: E402
from tests.benchmarks import light_curves  # noqa: E402
from tests.benchmarks.timing import timed  # noqa: E402

LIMITS = {"min_period": "0.08", "max_period": "100"}


def header(*names):
    row(*names)
    print("|" + "---|" * len(names))


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def stars():
    """One setting for all, with the default permutations and the proofs."""
    header("Star", "Published", "Found", "Rank", "Next", "p", "Seconds", "Rank by `anova`")
    for name, star in light_curves.published(Path(os.environ["EXACTSTATS_REFERENCE"])):
        options = {"time": star.time, "y": star.y, "error": star.error, **LIMITS}
        seconds, found = timed(lambda options=options: exact.period(**options))
        by_groups = numeric.period(**options, method="anova", permutations=0)
        second = found.candidates[1]
        row(
            *(name, f"{star.period:.7g}", found.period, star.place(found)),
            f"{second.relation}, by {second.margin:.1f}",
            *(found.significance.p_value, f"{seconds:.1f}", star.place(by_groups)),
        )


def _tally(stars, **options):
    """How many come first, are decided, and are decided wrongly; then first by Lomb-Scargle."""
    tally = np.zeros(4, int)
    for star, tolerance in stars:
        found = numeric.period(*star[:2], error=star.error, permutations=0, **options)
        right = star.place(found, tolerance) == 1
        ends = 1 / found.scan.max_period, 1 / found.scan.min_period
        grid = np.linspace(*ends, found.scan.frequencies)
        plain = grid[numeric.harmonic_scan(*star[:2], grid, 1, error=star.error).argmax()]
        near = abs(1 / plain / star.period - 1) < tolerance
        tally += [right, found.decided, found.decided and not right, near]
    return tally


def survey():
    """The stars that the ranking was designed with, and those that were held back."""
    stars = list(light_curves.survey(Path(os.environ["EXACTSTATS_REFERENCE"])))
    header("Stars", "Of", "`--magnitudes`", "First", "Decided", "Wrongly", "Lomb–Scargle first")
    for held in (False, True):
        for miras in (True, False):
            chosen = [
                (star, float(facts["tolerance"]))
                for facts, star in stars
                if (facts["held"], facts["kind"] == "Mira") == (held, miras)
            ]
            name = f"{'Held back' if held else 'Design'}, {'Miras' if miras else 'others'}"
            for magnitudes in (False, True):
                tally = _tally(chosen, min_period="0.05", magnitudes=magnitudes)
                row(name, len(chosen), "yes" if magnitudes else "no", *tally)


def miras():
    """Seeds that the design did not use."""
    header("Of", "First", "Decided", "Wrongly", "Lomb–Scargle first")
    row(100, *_tally(((light_curves.mira(seed), 0.04) for seed in range(200, 300)), min_period=20))


def simulated(each=10):
    """Each kind of star, from few points and many, and with noise that is not as stated."""
    header(
        "Kind",
        "Points",
        "Noise",
        "First",
        "In five",
        "Half first",
        "Another first, and decided",
        "Of",
    )
    for kind in light_curves.KINDS:
        for count, untidy in ((60, False), (300, False), (300, True)):
            tally = np.zeros(4, int)
            for seed in range(each):
                star = light_curves.simulated(kind, seed, count, untidy=untidy)
                found = numeric.period(*star[:2], error=star.error, permutations=0, **LIMITS)
                # A long period is not known to 1e-4 from few points: allow a tenth of a cycle.
                tolerance = max(1e-4, 0.1 * star.period / np.ptp(star.time))
                place = star.place(found, tolerance)
                half = abs(2 * found.period / star.period - 1) < tolerance
                misled = place != 1 and not half and found.decided
                tally += [place == 1, place is not None, half, misled]
            row(kind, count, "untidy" if untidy else "as stated", *tally, each)


def calibration(series=300):
    """Pure noise at 54 random times, with the default permutations."""
    header("Method", "Noise", "Series", "p ≤ 0.05", "p ≤ 0.20")
    for method in ("harmonic", "anova"):
        for weighted in (False, True):
            p_values = np.array(
                [light_curves.noise_p_value(seed, method, weighted) for seed in range(series)]
            )
            rates = (f"{np.mean(p_values <= level):.1%}" for level in (0.05, 0.2))
            row(method, "t on 3 df, weighted" if weighted else "normal", series, *rates)


def speed():
    """1,000 points and 100,000 frequencies. The contenders take turns, and each keeps its best."""
    import nifty_ls
    from astropy.timeseries import LombScargle
    from PyAstronomy.pyTiming import pyPDM

    random = np.random.default_rng(0)
    t = np.sort(random.uniform(0, 1000, 1000))
    y, f = np.sin(7 * t) + random.normal(size=1000), np.linspace(0.01, 10, 100_000)
    grid = {"fmin": f[0], "fmax": f[-1], "Nf": len(f), "nterms": 3, "nthreads": 1}
    steps = pyPDM.Scanner(f[0], f[-1] + 1e-9, f[1] - f[0], "frequency")
    contenders = {
        "harmonic_scan": (12, lambda: numeric.harmonic_scan(t, y, f, 3)),
        "astropy": (2, lambda: LombScargle(t, y, nterms=3).power(f, method="fastchi2")),
        "nifty-ls": (12, lambda: nifty_ls.lombscargle(t, y, **grid, backend="finufft_chi2").power),
        "anova_scan": (6, lambda: numeric.anova_scan(t, y, f, 10)),
        "PyAstronomy": (1, lambda: pyPDM.PyPDM(t, y).pdmEquiBin(10, steps)[1]),
    }
    best, results = dict.fromkeys(contenders, np.inf), {}
    for turn in range(12):
        for name, (turns, work) in contenders.items():
            if turn % (12 // turns) == 0:
                seconds, results[name] = timed(work)
                best[name] = min(best[name], seconds)
    header("Scan", "Seconds", "Peer", "Seconds", "Times as fast")
    for ours, peer in (
        ("harmonic_scan", "astropy"),
        ("harmonic_scan", "nifty-ls"),
        ("anova_scan", "PyAstronomy"),
    ):
        ratio = best[peer] / best[ours]
        row(f"`{ours}`", f"{best[ours]:.3f}", peer, f"{best[peer]:.3f}", f"{ratio:.1f}")
    plain = LombScargle(t, y, nterms=3).power(f[::100], method="chi2")
    print()
    header("Scan", "Largest difference from astropy's plain `chi2`, at 1,000 frequencies")
    for name in ("harmonic_scan", "astropy", "nifty-ls"):
        row(name, f"{np.abs(results[name][::100] - plain).max():.0e}")


_MEMORY = """
import numpy as np
from exactstats import numeric
import finufft, exactstats.analyses.period.numeric.scans
random = np.random.default_rng(0)
t, y = np.sort(random.uniform(0, 1000, {points})), random.normal(size={points})
f = np.linspace(0.01, 10, {frequencies})
{setup}
def peak():
    status = open("/proc/self/status").read()
    return int(status.split("VmHWM:")[1].split()[0])
before = peak()
{call}
print((peak() - before) / 1024)
"""


def memory():
    """What each call adds to the peak memory of a new process, on Linux."""
    calls = {
        "`harmonic_scan`": ("", "numeric.harmonic_scan(t, y, f)"),
        "`anova_scan`": ("", "numeric.anova_scan(t, y, f)"),
        "nifty-ls": (
            "import nifty_ls",
            "nifty_ls.lombscargle(t, y, fmin=f[0], fmax=f[-1], Nf=len(f), nterms=3, nthreads=1, "
            "backend='finufft_chi2')",
        ),
    }
    header("Points", "Frequencies", *(f"{name}, MB" for name in calls))
    for points, frequencies in ((1000, 100_000), (1000, 1_000_000), (100_000, 10_000)):
        sizes = []
        for setup, call in calls.values():
            script = _MEMORY.format(points=points, frequencies=frequencies, setup=setup, call=call)
            sizes.append(f"{float(subprocess.check_output([sys.executable, '-c', script])):.0f}")
        row(f"{points:,}", f"{frequencies:,}", *sizes)


def runs():
    """Whole searches with the default permutations, as the grid and the data grow."""
    header("Layer", "Points", "Frequencies", "Permutations", "Rank", "Seconds")
    for layer, count, shortest in (
        (exact, 300, 0.08),
        (exact, 300, 0.01),
        (exact, 300, 0.002),
        (exact, 20_000, 0.08),
        (numeric, 100_000, 0.08),
    ):
        star = light_curves.simulated("sawtooth", 0, count)
        options = {"time": star.time, "y": star.y, "error": star.error, "min_period": shortest}
        seconds, found = timed(lambda layer=layer, options=options: layer.period(**options))
        row(
            *(layer.__name__.split(".")[-1], f"{count:,}", f"{found.scan.frequencies:,}"),
            *(found.significance.permutations, star.place(found), f"{seconds:.1f}"),
        )


SECTIONS = {
    each.__name__: each
    for each in (stars, survey, miras, simulated, calibration, speed, memory, runs)
}

if __name__ == "__main__":
    for name in sys.argv[1:] or SECTIONS:
        print(f"\n## {name}\n")
        SECTIONS[name]()

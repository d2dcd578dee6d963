"""Sets our ICA beside other solvers, and measures the sweep; see docs/ica.md and docs/sweep.md.
Usage: run.py BUILD [speed] [quality] [peak] [sweep] [spikes] [tuning]"""

import os
import sys
from functools import cache
from importlib.metadata import version
from pathlib import Path

for name in [name for name in os.environ if name.startswith("OPENBLAS_")]:
    del os.environ[name]  # Before NumPy loads, so that none slows a peer.

import numpy as np
import quality
import windows
from contest import ONE_THREAD, OURS, Ours, contest
from peers import PEERS
from sweep import sweep_accuracy, sweep_speed
from tables import print_table, verdict

BUILD = Path(sys.argv[1])
DATA = Path(__file__).resolve().parents[4] / "shared/data"
if not DATA.is_dir():
    sys.exit(f"This benchmark needs the public recordings, in {DATA}.")
ours = Ours(BUILD / "bench/ica")
IIIC, EEGMAT, EEGMMIDB = (
    sorted((DATA / "recordings" / name).glob("*.edf")) for name in ("iiic", "eegmat", "eegmmidb")
)
# Sets are interleaved, since the first few windows choose a peer's settings.
EVERY_FILE = sorted(IIIC + EEGMAT + EEGMMIDB, key=lambda path: path.stem[::-1])


def first(paths, seconds, **options):
    return [windows.real(path, 0, seconds, **options) for path in paths]


def of_length(samples):
    return [windows.real(path, 10, samples / 500) for path in EEGMAT[1::4]]


def mixtures(draw):
    return [windows.mixture(draw, seed) for seed in range(10)]


TEN_SECONDS, SPIKES = "19 channels, 10 s", "19 channels, 10 s, spikes"
REAL = {
    "19 channels, 2 s": lambda: first(EVERY_FILE[::4], 2),
    TEN_SECONDS: lambda: first(EVERY_FILE, 10),
    "19 channels, 40 s": lambda: first(EEGMMIDB[::2] + EEGMAT[::6], 40),
    "64 channels, 60 s": lambda: first(EEGMMIDB[::3], 60, every_channel=True),
}
LENGTHS = {
    f"{samples:,} samples": lambda samples=samples: of_length(samples)
    for samples in (100, 500, 1000, 2000, 5000, 10000)
}
MIXTURES = {
    "Laplace": lambda: mixtures(windows.laplace),
    "Laplace, uniform, exponential": lambda: mixtures(windows.varied),
    "Bursting rhythms": lambda: mixtures(windows.bursting),
}
PLANTED = {
    SPIKES: lambda: [windows.with_spikes(w, s) for s, w in enumerate(first(EVERY_FILE[::2], 10))]
}


@cache
def run(work):
    chosen = (REAL | LENGTHS | MIXTURES | PLANTED)[work]()
    print(f"{work}: {len(chosen)} windows", file=sys.stderr, flush=True)
    return chosen, contest(ours, chosen)


def speed():
    rows, ratios = [], {}
    for work in REAL | LENGTHS | MIXTURES:
        outcomes = run(work)[1]
        ms = {name: np.array([outcome.ms for outcome in own]) for name, own in outcomes.items()}
        each = np.min([ms[name] for name in PEERS], axis=0) / ms[OURS]
        ratios[work] = np.median(each)
        settled = [sum(o.converged for o in outcomes[name]) for name in (OURS, "FastICA")]
        medians = [
            f"{np.median(times):.{1 if np.median(times) < 100 else 0}f}" for times in ms.values()
        ]
        rows.append(
            [work, len(each), *medians, f"{ratios[work]:.1f}", f"{each.min():.1f}", *settled]
        )
    print_table(
        [
            "Median ms",
            "Windows",
            OURS,
            ONE_THREAD,
            *PEERS,
            "Ratio",
            "Least",
            "Ours converged",
            "FastICA converged",
        ],
        rows,
    )
    ratio = ratios[TEN_SECONDS]
    verdict(f"{ratio:.1f} times the fastest peer on {TEN_SECONDS}; 5, and 10 as an aim", ratio >= 5)
    verdict("Ahead on every other size", min(ratios.values()) > 1)


def separation():
    measures = [(work, "Amari index", quality.amari, -1) for work in MIXTURES]
    measures += [(work, "bits removed", quality.information_removed, 1) for work in REAL]
    measures += [(SPIKES, "correlation", quality.spike_recovery, 1)]
    rows, worse = [], []
    for work, what, measure, better in measures:
        chosen, outcomes = run(work)
        values = {
            name: np.array([measure(w, o.unmixing) for w, o in zip(chosen, outcomes[name])])
            for name in (OURS, *PEERS)
        }
        best = max(PEERS, key=lambda name: better * values[name].mean())
        mean, low, high = quality.paired_interval(values[OURS] - values[best])
        if max(better * low, better * high) < 0:
            worse.append(work)
        show = lambda value, sign="": f"{value:{sign}.{4 if work in MIXTURES else 2}f}"
        difference = f"{show(mean, '+')} ({show(low, '+')} to {show(high, '+')})"
        rows.append([f"{work}: {what}", *(show(own.mean()) for own in values.values()), difference])
    print_table(["Mean", OURS, *PEERS, "Ours less the best peer (95%)"], rows)
    verdict(f"No worse than the best peer {' '.join(worse)}", not worse)


def peak():
    """On simulated Laplace sources, which have full rank at any length."""
    rows, per_value = [], []
    for count, length in (
        (19, 500),
        (19, 2560),
        (19, 10240),
        (19, 40960),
        (19, 163840),
        (64, 9600),
    ):
        window = windows.mixture(windows.laplace, 0, length, count)
        row = [f"{count} by {length:,}"]
        for threads in (1, 2):
            tries = [ours(window, threads) for _ in range(5)]
            us, ms = min(t.evaluation_us for t in tries), min(t.ms for t in tries)
            share = (
                4
                * count**2
                * length
                / us
                / 1000
                / (threads * ours.machine["peak_gflops"] or np.nan)
            )
            row += [f"{us:.0f}", f"{share:.0%}", f"{ms:.1f}"]
            if threads == 1 and count == 19 and length >= 2560:
                per_value.append(ms / length)
        rows.append(row)
    columns = ["Evaluation, us", "Of peak", "Solution, ms"]
    print_table(["Window", *columns, *(f"{name} (2 threads)" for name in columns)], rows)
    growth = max(per_value) / per_value[0]
    verdict(f"Longer windows cost at most {growth:.2f} times as much a sample; 1.2", growth <= 1.2)


PARTS = {
    "speed": speed,
    "quality": separation,
    "peak": peak,
    "sweep": lambda: sweep_speed(BUILD / "eegnet", DATA),
    "spikes": lambda: sweep_accuracy(BUILD / "eegnet", DATA, "test"),
}
ON_REQUEST = {"tuning": lambda: sweep_accuracy(BUILD / "eegnet", DATA, "train")}
wanted = sys.argv[2:] or PARTS
if not set(wanted) <= set(PARTS | ON_REQUEST):
    sys.exit(f"The parts are {', '.join(PARTS | ON_REQUEST)}.")
packages = ", ".join(
    f"{name} {version(name)}" for name in ("scikit-learn", "python-picard", "mne", "numpy")
)
print(f"{os.cpu_count()} cores, load {os.getloadavg()[0]:.1f}; {packages}")
print(f"Our kernel is {ours.machine['isa']}; a core peaks at {ours.machine['peak_gflops']} GFLOPS")
for part in wanted:
    (PARTS | ON_REQUEST)[part]()

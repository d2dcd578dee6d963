"""Runs every solver on the same windows, and keeps their times and unmixing matrices."""

import json
import subprocess
import time
import warnings
from dataclasses import dataclass

import numpy as np
from peers import PEERS
from threadpoolctl import threadpool_limits

OURS, ONE_THREAD = "Ours", "Ours, 1 thread"
SETTINGS = [(kind, threads) for kind in (np.float32, np.float64) for threads in (1, 2)]
TRIAL_MS = 1000  # A peer's settings are compared on as many windows as fit in this, or on one.


@dataclass
class Outcome:
    ms: float
    unmixing: np.ndarray
    converged: bool = None  # Of a peer: it did not say otherwise.
    evaluations: int = None  # These two are ours alone.
    evaluation_us: float = None


class Ours:
    def __init__(self, program):
        self.process = subprocess.Popen([program], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.machine = json.loads(self.process.stdout.readline())

    def __call__(self, window, threads):
        head = np.array([*window.samples.shape, threads], np.int32)
        self.process.stdin.write(head.tobytes() + window.noise.tobytes() + window.samples.tobytes())
        self.process.stdin.flush()
        answer = json.loads(self.process.stdout.readline())
        answer["unmixing"] = np.reshape(answer["unmixing"], (-1, len(window.samples)))
        return Outcome(**answer)


def best_of_three(run):
    """For every solver alike, where a run is brief enough for chance to matter."""
    first = run()
    return first if first.ms > 100 else min(first, run(), run(), key=lambda outcome: outcome.ms)


def run_peer(peer, window, count, setting):
    samples = window.samples.astype(setting[0])

    def run():
        start = time.perf_counter()
        unmixing = peer(samples, count)
        return Outcome(1000 * (time.perf_counter() - start), unmixing.astype(float))

    with threadpool_limits(setting[1]), warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        try:
            outcome = best_of_three(run)
        except (ValueError, np.linalg.LinAlgError):  # Whitening may fail in float32.
            return None
    outcome.converged = not any("converge" in str(warning.message) for warning in warned)
    return outcome if np.isfinite(outcome.unmixing).all() else None


def peer_outcomes(peer, windows, counts):
    """With the setting that is fastest, or in float64 for a window on which that fails."""

    def run(setting, w):
        outcome = run_peer(peer, windows[w], counts[w], setting)
        return outcome or run_peer(peer, windows[w], counts[w], (np.float64, setting[1]))

    trials = {setting: [] for setting in SETTINGS}
    spent = lambda setting: sum(outcome.ms for outcome in trials[setting])
    tried = 0
    while tried < len(windows) and min(map(spent, SETTINGS)) < TRIAL_MS:
        for setting in SETTINGS:
            trials[setting].append(run(setting, tried))
        tried += 1
    best = min(SETTINGS, key=spent)
    return trials[best] + [run(best, w) for w in range(tried, len(windows))]


def contest(ours, windows):
    """Each solver's outcomes. The peers are asked for as many components as we found."""
    time.sleep(0.3)  # Until the peers' idle BLAS threads have stopped spinning.
    outcomes = {
        name: [best_of_three(lambda: ours(window, threads)) for window in windows]
        for name, threads in ((OURS, 2), (ONE_THREAD, 1))
    }
    counts = [len(outcome.unmixing) for outcome in outcomes[OURS]]
    return outcomes | {name: peer_outcomes(peer, windows, counts) for name, peer in PEERS.items()}

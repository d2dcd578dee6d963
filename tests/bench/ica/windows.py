"""The arrays that every solver gets: real EEG, the same with simulated spikes, and mixtures."""

from dataclasses import dataclass, replace
from functools import cache

import mne
import numpy as np
from scipy import signal

TEN_TWENTY = "FP1 FP2 F7 F3 FZ F4 F8 T7 C3 CZ C4 T8 P7 P3 PZ P4 P8 O1 O2".split()
MODERN_NAMES = {"T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8"}
RATE = 256  # Of the mixtures, in Hz.


@dataclass(frozen=True)
class Window:
    samples: np.ndarray  # Channels by samples, in microvolts, as float32.
    noise: np.ndarray  # For each channel, the variance that the file's rounding added.
    rate: float = RATE
    names: tuple = ()
    mixing: np.ndarray = None  # Of a mixture.
    wave: np.ndarray = None  # Of the planted spikes.


@cache
def read(path):
    raw = mne.io.read_raw_edf(path, verbose="error")
    names = [name.removeprefix("EEG ").strip(".").upper() for name in raw.ch_names]
    microvolts, rate = raw.get_data() * 1e6, raw.info["sfreq"]
    steps = np.array([np.diff(np.unique(row)).min(initial=1) for row in microvolts])
    band = signal.butter(2, [1, 70], "bandpass", fs=rate, output="sos")
    filtered = signal.sosfiltfilt(band, microvolts).astype(np.float32)
    return [MODERN_NAMES.get(name, name) for name in names], rate, filtered, steps**2 / 12


def real(path, start, seconds, every_channel=False):
    """Filtered 1-70 Hz, at the file's own rate."""
    names, rate, samples, noise = read(path)
    chosen = tuple(names if every_channel else TEN_TWENTY)
    rows = [names.index(name) for name in chosen]
    first = round(start * rate)
    stretch = samples[rows, first : first + round(seconds * rate)]
    assert stretch.shape[1] == round(seconds * rate), f"{path} is too short"
    return Window(np.ascontiguousarray(stretch), noise[rows], rate, chosen)


@cache
def sites():
    places = mne.channels.make_standard_montage("colin27_1020").get_positions()["ch_pos"]
    return {name.upper(): place for name, place in places.items()}


def with_spikes(window, seed):
    """Adds three spike-waves from one place, 4 to 7 times the background's spread there."""
    rng = np.random.default_rng(seed)
    time = np.arange(window.samples.shape[1]) / window.rate
    wave = np.zeros_like(time)
    for third in range(3):
        since = time - (third + rng.uniform(0.2, 0.8)) * time[-1] / 3
        wave += np.exp(-0.5 * (since / 0.012) ** 2)
        wave += 0.45 * np.exp(-0.5 * ((since - 0.13) / 0.05) ** 2)
    places = np.array([sites()[name] for name in window.names])
    focus = rng.integers(len(places))
    field = np.exp(-0.5 * (np.linalg.norm(places - places[focus], axis=1) / 0.05) ** 2)
    spread = 1.4826 * np.median(np.abs(window.samples[focus]))
    spikes = -rng.uniform(4, 7) * spread * np.outer(field, wave)
    return replace(window, samples=(window.samples + spikes).astype(np.float32), wave=wave)


def laplace(rng, _, length):
    return rng.laplace(size=length)


def varied(rng, source, length):
    return (rng.laplace, rng.uniform, rng.exponential)[source % 3](size=length)


def bursting(rng, _, length):
    """A rhythm of 2 to 30 Hz that waxes and wanes, over a little noise."""
    level = signal.lfilter([0.2], [1, -0.98], rng.normal(size=length + 200))[200:]
    phase = np.cumsum(2 * np.pi * rng.uniform(2, 30) / RATE + 0.05 * rng.normal(size=length))
    return level**2 * np.sin(phase) + 0.2 * rng.normal(size=length)


def mixture(draw, seed, length=2560, count=19):
    rng = np.random.default_rng(seed)
    sources = np.array([draw(rng, source, length) for source in range(count)])
    sources /= sources.std(axis=1, keepdims=True)
    mixing = 10 * rng.normal(size=(count, count))
    return Window((mixing @ sources).astype(np.float32), np.zeros(count), mixing=mixing)

"""The sweep's speed and memory on half an hour, and how well it finds simulated spikes."""

import os
import subprocess
import tempfile
import time

import numpy as np
from scipy import ndimage, signal
from tables import print_table, verdict
from windows import read

CHAINS = ["FP1 F7 T7 P7 O1", "FP2 F8 T8 P8 O2", "FP1 F3 C3 P3 O1", "FP2 F4 C4 P4 O2", "FZ CZ PZ"]
TOLERANCE = 0.05  # Seconds by which a detection's middle may miss a spike's span.


def join_recordings(paths, minutes, out):
    """Their data records in turn, under the first one's header. Each lasts a minute."""
    with open(out, "wb") as joined:
        for minute in range(minutes):
            content = paths[minute % len(paths)].read_bytes()
            header = content[: int(content[184:192])]
            if minute == 0:
                records = f"{int(header[236:244]) * minutes:<8}".encode()
                joined.write(header[:236] + records + header[244:])
            joined.write(content[len(header) :])


def time_sweep(program, path, preset):
    """Seconds, peak megabytes, and the command's own summary."""
    start = time.perf_counter()
    command = [program, "sweep", path, "--preset", preset, "--backend", "cpu", "--threads", "2"]
    process = subprocess.Popen(
        command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    )
    peak_kb = 0
    while process.poll() is None:
        with open(f"/proc/{process.pid}/status", encoding="ascii") as status:
            peak_kb = max([peak_kb] + [int(line.split()[1]) for line in status if "VmHWM" in line])
        time.sleep(0.01)
    summary = process.stderr.read().strip()
    assert process.returncode == 0, summary
    return time.perf_counter() - start, peak_kb / 1000, summary


def sweep_speed(program, data):
    paths = sorted((data / "planted/train").glob("*.edf"))
    runs = {}
    with tempfile.TemporaryDirectory() as folder:
        for preset, minutes in (("published", 6), ("published", 30), ("quick", 30), ("quick", 240)):
            path = os.path.join(folder, f"{minutes}.edf")
            join_recordings(paths, minutes, path)
            rounds = 5 if (preset, minutes) == ("quick", 30) else 1  # Chance sways a brief run.
            timed = sorted(time_sweep(program, path, preset) for _ in range(rounds))
            runs[preset, minutes] = timed[rounds // 2]
    rows = [[*key, f"{s:.1f}", f"{mb:.0f}", summary] for key, (s, mb, summary) in runs.items()]
    print_table(["Preset", "Minutes", "Seconds", "Peak MB", ""], rows)
    full, quick = runs["published", 30], runs["quick", 30]
    verdict(f"Half an hour in {full[0]:.0f} s; under 120", full[0] < 120)
    verdict(f"Quick is {full[0] / quick[0]:.1f} times as fast; 10", full[0] >= 10 * quick[0])
    growth = max(full[1] / runs["published", 6][1], runs["quick", 240][1] / quick[1])
    verdict(f"A longer recording takes {growth:.2f} times the memory; 1.2", growth <= 1.2)


def swept(program, path, preset):
    """(middle, score) of each event, at the preset's own threshold."""
    command = [program, "sweep", path, "--preset", preset]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    rows = [line.split("\t") for line in lines[1:]]
    return [(float(row[0]) + float(row[1]) / 2, float(row[4])) for row in rows]


def amplitude_peaks(path):
    """(time, height) of peaks in the double banana, in robust deviations of their channel."""
    names, rate, samples, _ = read(path)
    links = [pair for chain in map(str.split, CHAINS) for pair in zip(chain, chain[1:])]
    sizes = np.abs([samples[names.index(a)] - samples[names.index(b)] for a, b in links])
    heights = (sizes / (1.4826 * np.median(sizes, axis=1, keepdims=True))).max(axis=0)
    peaks = signal.find_peaks(heights, height=3, distance=rate / 4)[0]
    return list(zip(peaks / rate, heights[peaks]))


def scored_peaks(path):
    """(time, score) by the sweep's own score, on channels against the average and without ICA."""
    _, rate, samples, _ = read(path)
    rows = samples - samples.mean(axis=0)
    fine, coarse = (ndimage.gaussian_filter1d(rows, s * rate, axis=1) for s in (0.008, 0.047))
    band = fine - coarse
    offsets = np.arange(-round(1.05 * rate), round(1.05 * rate) + 1) / rate

    def mean_over(values, chosen):
        return ndimage.correlate1d(values, chosen / chosen.sum(), axis=1)

    background = 1.2533 * mean_over(np.abs(band), (offsets < -0.16) | (offsets >= 0.25))
    wave = (offsets >= -0.1) & (offsets < 0.16)
    share = np.sqrt(mean_over(band**2, wave) / mean_over(rows**2, wave))
    scores = (np.abs(band) / background * share * np.where(band > 0, 0.6, 1)).max(axis=0)
    peaks = signal.find_peaks(scores, height=3, distance=rate / 4)[0]
    return list(zip(peaks / rate, scores[peaks]))


def count(path, events, threshold=0):
    """Spikes found, detections, and spikes. A second detection of a spike is a false one."""
    lines = path.with_name(f"{path.stem}_events.tsv").read_text().splitlines()[1:]
    spans = [[float(cell) for cell in line.split("\t")[:2]] for line in lines]
    times = [at for at, score in events if score >= threshold]
    holds = lambda start, length: any(
        -TOLERANCE <= at - start <= length + TOLERANCE for at in times
    )
    return np.array([sum(holds(*span) for span in spans), len(times), len(spans)])


def f_score(counts):
    found, detections, spikes = np.sum(counts, axis=0)
    return 2 * found / max(detections + spikes, 1)


def describe(paths, counts):
    found, detections, spikes = counts.sum(axis=0)
    draws = np.random.default_rng(1).integers(len(counts), size=(2000, len(counts)))
    low, high = np.percentile([f_score(counts[draw]) for draw in draws], [2.5, 97.5])
    cleaned = np.array([path.stem.startswith("Subject") for path in paths])
    parts = [f"{f_score(counts[chosen]):.2f}" for chosen in (cleaned, ~cleaned)]
    f = f"{f_score(counts):.2f} ({low:.2f}-{high:.2f})"
    return [f"{found} of {spikes}", detections - found, f, *parts]


def sweep_accuracy(program, data, part):
    train, paths = (sorted((data / "planted" / name).glob("*.edf")) for name in ("train", part))
    counts = {
        preset: [count(path, swept(program, path, preset)) for path in paths]
        for preset in ("published", "quick", "sliding")
    }
    for name, find in (("plain threshold", amplitude_peaks), ("score without ICA", scored_peaks)):
        peaks = {path: find(path) for path in train + paths}
        f_at = lambda threshold: f_score([count(path, peaks[path], threshold) for path in train])
        threshold = max(np.arange(3, 12, 0.1), key=f_at)
        counts[f"{name} ({threshold:.1f})"] = [count(p, peaks[p], threshold) for p in paths]
    header = [f"Simulated spikes, {part}", "Found", "False", "F (95%)", "F, EEGMAT", "F, EEGMMIDB"]
    print_table(header, [[name, *describe(paths, np.array(c))] for name, c in counts.items()])

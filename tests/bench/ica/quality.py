"""How well an unmixing matrix (components by channels) separates a window."""

import numpy as np
from scipy import stats


def components(window, unmixing):
    samples = window.samples.astype(float)
    return unmixing @ (samples - samples.mean(axis=1, keepdims=True))


def amari(window, unmixing):
    """0 where the mixing is undone but for order and scale, and at most 1."""
    spreads = components(window, unmixing).std(axis=1, keepdims=True)
    gains = np.abs(unmixing / spreads @ window.mixing)
    count = len(gains)
    excess = sum((gains.sum(axis) / gains.max(axis) - 1).sum() for axis in (0, 1))
    return excess / (2 * count * (count - 1))


def information_removed(window, unmixing):
    """In bits a sample, beyond what the principal components remove. Entropies come from the
    spacings of sorted samples, an estimate that none of the solvers uses."""

    def dependence(rows):
        entropies = stats.differential_entropy(rows, axis=1, method="vasicek")
        return (entropies.sum() - np.linalg.slogdet(np.cov(rows))[1] / 2) / np.log(2)

    axes = np.linalg.eigh(np.cov(window.samples.astype(float)))[1][:, -len(unmixing) :]
    return dependence(components(window, axes.T)) - dependence(components(window, unmixing))


def spike_recovery(window, unmixing):
    """The best correlation of a component with the planted wave."""
    return np.abs(np.corrcoef(window.wave, components(window, unmixing))[0, 1:]).max()


def paired_interval(differences):
    """The mean, and the ends of its 95% interval by Student's t."""
    mean = np.mean(differences)
    half = stats.t.ppf(0.975, len(differences) - 1) * stats.sem(differences)
    return mean, mean - half, mean + half

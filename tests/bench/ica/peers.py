"""The other solvers. Each whitens, solves with its default stopping rule, and gives the unmixing
matrix."""

import numpy as np
from mne.preprocessing import infomax
from picard import picard
from sklearn.decomposition import FastICA


def fastica(samples, count):
    # `eigh` is the faster of its two ways to whiten.
    return FastICA(count, whiten_solver="eigh", random_state=0).fit(samples.T).components_


def picard_o(samples, count):
    whitening, rotation, _ = picard(samples, n_components=count, ortho=True, random_state=0)
    return rotation @ whitening


def extended_infomax(samples, count):
    centred = samples - samples.mean(axis=1, keepdims=True)
    variances, axes = np.linalg.eigh(centred @ centred.T / centred.shape[1])
    whitening = (axes[:, -count:] / np.sqrt(variances[-count:])).T
    rows = (whitening @ centred).T
    # 500 rounds, as mne.preprocessing.ICA allows it.
    return infomax(rows, extended=True, max_iter=500, rng=0, verbose="error") @ whitening


PEERS = {"FastICA": fastica, "Picard-O": picard_o, "Infomax": extended_infomax}

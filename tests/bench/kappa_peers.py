"""Times statsmodels and scikit-learn on a full table (item, patient, scorers...) held in memory
as integers, and prints their times and figures as JSON. Usage: kappa_peers.py TABLE.csv ROUNDS"""

import itertools
import json
import sys
import time

import numpy as np
from sklearn.metrics import cohen_kappa_score
from statsmodels.stats.inter_rater import aggregate_raters, fleiss_kappa

votes = np.loadtxt(sys.argv[1], dtype=int, delimiter=",", skiprows=1)[:, 2:]
pairs = list(itertools.combinations(range(votes.shape[1]), 2))


def kappas(table):
    return {
        "fleiss": fleiss_kappa(aggregate_raters(table)[0]),
        "cohen": [cohen_kappa_score(table[:, a], table[:, b]) for a, b in pairs],
    }


def timed(work):
    times = []
    for _ in range(int(sys.argv[2])):
        start = time.perf_counter()
        result = work()
        times.append(1000 * (time.perf_counter() - start))
    return times, result


overall_ms, overall = timed(lambda: kappas(votes))
by_class_ms, by_class = timed(lambda: [kappas((votes == k).astype(int)) for k in np.unique(votes)])
weighted = {
    weights: [cohen_kappa_score(votes[:, a], votes[:, b], weights=weights) for a, b in pairs]
    for weights in ("linear", "quadratic")
}
times = {"overallMs": overall_ms, "byClassMs": by_class_ms}
print(json.dumps({**times, "overall": overall, "byClass": by_class, "weighted": weighted}))

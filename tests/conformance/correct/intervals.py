"""A correct implementation as a fast one is written: sorted columns, prefix sums, rearranged tests.

It returns a tuple of arrays, and no graph.
"""

import numpy as np


def candidate(samples, levels, rho, gamma, lambda1):
    n = samples.shape[1]
    unit = rho * np.sqrt(lambda1)
    beats = np.zeros((n, n), dtype=bool)
    nodes = [(np.arange(n), True)]
    for first in range(0, 3 * (n - 1).bit_length(), 3):
        scanned = set()
        for p, h in levels[::-1]:
            smallest = int((2 * rho / h) ** 2 / lambda1) + 1
            live = [t for t, (E, is_open) in enumerate(nodes) if is_open and E.size >= smallest]
            for place, t in enumerate(live):
                keep = np.ones(samples.shape[2], dtype=bool)
                if place > 0:
                    block = samples[first][nodes[live[place - 1]][0]]
                    excess = (block - lambda1 * p - lambda1 * h).sum(axis=0)
                    keep &= excess + unit * np.sqrt(len(block)) >= 0
                if place + 1 < len(live):
                    block = samples[first][nodes[live[place + 1]][0]]
                    excess = block[::-1].mean(axis=0) / lambda1 - p + h
                    keep &= excess <= rho / np.sqrt(lambda1 * len(block))
                if lambda1 * keep.sum() * h * h > 4 * rho * rho:
                    scanned.add(t)
                    E = nodes[t][0]
                    Y_a, Y_b = samples[first + 1][E][:, keep], samples[first + 2][E][:, keep]
                    beats[np.ix_(E, E)] |= _edges(Y_a, Y_b, rho, gamma, lambda1)
        nodes = [
            child
            for t, (E, _) in enumerate(nodes)
            for child in (_children(E, beats) if t in scanned else [(E, False)])
        ]
    return tuple(E[::-1] for E, _ in nodes), None


def _children(E, beats):
    block = beats[np.ix_(E, E)]
    score = (2 * block.sum(axis=1) > E.size).astype(int) - (2 * block.sum(axis=0) >= E.size)
    return [(E[score == 1], True), (E[score == 0], False), (E[score == -1], True)]


def _edges(Y_a, Y_b, rho, gamma, lambda1):
    size, width = Y_a.shape
    order = np.argsort(Y_a.mean(axis=0))
    means = Y_a.mean(axis=0)[order]
    margin = 2 * rho * np.sqrt(lambda1) / np.sqrt(size)
    spans = {(0, width)}
    for centre in means:
        start = np.searchsorted(means, centre - margin, side="left")
        stop = np.searchsorted(means, centre + margin, side="right")
        spans.add((start, stop))
        for c in range(2, int(np.ceil(lambda1 / margin)) + 2):
            spans.add((stop, np.searchsorted(means, centre + c * margin, side="right")))
            spans.add((np.searchsorted(means, centre - c * margin, side="left"), start))
    prefix = np.zeros((size, width + 1))
    prefix[:, 1:] = np.cumsum(Y_b[:, order], axis=1)
    found = np.zeros((size, size), dtype=bool)
    for start, stop in spans:
        if stop - start >= max(1, np.ceil(gamma)):
            sums = prefix[:, stop] - prefix[:, start]
            found |= np.greater.outer(sums - 2 * rho * np.sqrt(lambda1 * (stop - start)), sums)
    return found

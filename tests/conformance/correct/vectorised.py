"""A vectorised implementation, which is correct until one of its switchable faults is set.

A fault is `Engine(site, slip, at)`: at one site, a limit or a type `at` is mishandled in the way
that `slip` names. tests/conformance/faults/at_scale.py lists them.
"""

import math

import numpy as np


def candidate(*inputs):
    return Engine()(*inputs)


class Engine:
    def __init__(self, site=None, slip=None, at=None):
        self.site, self.slip, self.at = site, slip, at

    def kept(self, site, count):
        """How many of `count` items a loop visits."""
        if site != self.site or self.slip not in ("capped", "tiled", "short") or count <= self.at:
            return count
        return {"capped": self.at, "tiled": count - count % self.at, "short": count - 1}[self.slip]

    def stored(self, site, values):
        """Values as they come back from where they are kept."""
        if site != self.site:
            return values
        if self.slip == "wrapped":
            return values % self.at
        if self.slip == "signed":
            return (values + self.at) % (2 * self.at) - self.at
        if self.slip == "saturated":
            return np.minimum(values, self.at)
        if self.slip in ("float16", "float32") and self.size > self.at:
            return np.asarray(values).astype(self.slip).astype(float)
        return values

    def total(self, site, block):
        """The sum of each column of the block."""
        block = self.stored("entry", block)[: self.kept(site, len(block))]
        if (site, "padded") == (self.site, self.slip) and len(block) > self.at:
            block = np.vstack([block, block[[-1] * (-len(block) % self.at)]])
        return self.stored(site, block.sum(axis=0))

    def __call__(self, samples, levels, rho, gamma, lambda1):
        count, n, d = samples.shape
        self.size, self.unit = max(n, d), rho * math.sqrt(lambda1)
        self.gamma, self.lambda1 = self.stored("gamma", gamma), lambda1
        if self.site == "cell":
            samples = samples.reshape(count, -1)[:, self.stored("cell", np.arange(n * d))]
            samples = samples.reshape(count, n, d)
        self.is_sparse = self.site == "sparse" and n * d > 4096 and samples[2].mean() < 1 / self.at
        self.G = np.zeros((n, n), dtype=bool)
        rounds = min((n - 1).bit_length(), self.stored("samples", count) // 3)
        levels = levels[: self.kept("levels", len(levels))]
        sets, is_open = [np.arange(n)], [True]
        for k in range(self.kept("rounds", rounds)):
            scanned = self.scan_all(samples[3 * k : 3 * k + 3], sets, is_open, levels, rho)
            scanned = sorted(scanned)[: self.kept("active sets", len(scanned))]
            if self.kept("sets", len(sets) + 2 * len(scanned)) < len(sets) + 2 * len(scanned):
                break
            parts = {t: self.trisect(sets[t]) for t in scanned}
            children = [c for t, E in enumerate(sets) for c in parts.get(t, [(E, False)])]
            sets, is_open = zip(*(child for child in children if len(child[0])), strict=True)
        return sets, self.G

    def scan_all(self, samples, sets, is_open, levels, rho):
        (Y, Y_a, Y_b), scanned = samples, {}
        for p, h in levels:
            least = 4 * rho**2 / (self.lambda1 * h**2)
            live = [t for t, E in enumerate(sets) if is_open[t] and len(E) > least]
            for place, t in enumerate(live):
                keep = np.ones(Y.shape[1], dtype=bool)
                for side, near in ((1, live[:place][-1:]), (-1, live[place + 1 : place + 2])):
                    if near and self.kept("distance", abs(near[0] - t)) == abs(near[0] - t):
                        m = len(sets[near[0]])
                        excess = self.total("envelope sum", Y[sets[near[0]]])
                        excess = excess - m * self.lambda1 * (p + side * h)
                        keep &= side * excess >= -self.unit * math.sqrt(m)
                        keep[self.kept("envelope columns", len(keep)) :] = False
                Q = np.flatnonzero(keep)
                if self.stored("|Q|", len(Q)) > least and Q.tobytes() not in scanned.get(t, ()):
                    scanned.setdefault(t, set()).add(Q.tobytes())
                    self.scan(Y_a, Y_b, sets[t], Q[: self.kept("Q", len(Q))])
        return scanned

    def scan(self, Y_a, Y_b, E, Q):
        rows, Q = self.stored("row index", E), self.stored("column index", Q)
        y = self.total("column sum", Y_a[np.ix_(rows, Q)])
        if self.is_sparse:  # Columns that hold only zeros for the first row are passed over.
            Q, y = Q[Y_b[E[0], Q] != 0], y[Y_b[E[0], Q] != 0]
        block = Y_b[np.ix_(rows, Q)].T
        block[self.kept("packed columns", len(Q)) :] = 0
        block = block[np.argsort(y)]
        found = np.zeros((len(E), len(E)), dtype=bool)
        for start, stop in self.spans(y, len(E)):
            if stop - start >= max(1, self.gamma):
                x = self.total("row sum", block[start:stop])
                leads = self.stored("lead", x[:, None] - x)
                threshold = 2 * self.unit * math.sqrt(self.stored("|Q′|", stop - start))
                found |= leads > self.stored("threshold", threshold)
        found[self.kept("E", len(E)) :] = False
        found[:, E >= self.kept("graph row", len(self.G))] = False
        if self.site == "edges":
            found &= found.cumsum().reshape(found.shape) <= self.at
        self.G[np.ix_(E, E)] |= found

    def spans(self, y, size):
        margin, ordered = 2 * self.unit * math.sqrt(size), np.sort(y)
        last = int(self.stored("c", math.ceil(self.lambda1 * size / margin + 1)))
        reach = margin * np.arange(1, max(1, last) + 1)
        centres = np.unique(y[: self.kept("j", len(y))])
        centres = centres[: self.kept("distinct sums", len(centres)), None]
        starts = np.searchsorted(ordered, centres - reach, "left")
        stops = np.searchsorted(ordered, centres + reach, "right")
        base = len(y) + 1
        codes = [starts[:, :1] * base + stops[:, :1], stops[:, :1] * base + stops]
        codes += [starts * base + starts[:, :1], [[len(y)]]]
        spans = [divmod(code, base) for code in np.unique(np.concatenate(codes, None)).tolist()]
        spans = [(start, stop) for start, stop in spans if start < stop]
        return spans[: self.kept("scanned sets", len(spans))]

    def trisect(self, E):
        block = self.G[np.ix_(E, E)]
        size = self.stored("|E|", len(E))
        wins = 2 * self.total("out-degree", block.T) > size
        loses = 2 * self.total("in-degree", block) >= size
        return [(E[wins & ~loses], True), (E[wins == loses], False), (E[loses & ~wins], True)]

"""A correct implementation with NumPy and the paper's means. The faults are edits of this text."""

import math

import numpy as np


def candidate(samples, levels, rho, gamma, lambda1):
    n, d = samples.shape[1:]  # noqa: RUF059 (some faults use d)
    h_max = max(h for _, h in levels)
    rounds = math.ceil(math.log2(n))

    def large(size, h):
        return lambda1 * size > 4 * rho**2 / h**2

    G = np.zeros((n, n), dtype=bool)
    sets, v, k = [list(range(n))], [large(n, h_max)], 0
    while any(v) and k < rounds:
        k += 1
        Y, Y_a, Y_b = samples[3 * k - 3], samples[3 * k - 2], samples[3 * k - 1]
        new_sets, new_v = [], []
        for t, E in enumerate(sets):
            u = False
            for p, h in levels:
                v_l = [v[s] and large(len(sets[s]), h) for s in range(len(sets))]
                if not v_l[t]:
                    continue
                Q = envelope(t, sets, v_l, Y, p, h, rho, lambda1)
                if large(len(Q), h):
                    u = True
                    G = scan_and_update(Y_a, Y_b, E, Q, G, rho, gamma, lambda1)
            if u:
                O, P, I = graph_trisect(E, G)
                new_sets += [O, P, I]
                new_v += [large(len(O), h_max), False, large(len(I), h_max)]
            else:
                new_sets += [E]
                new_v += [False]
        sets, v = new_sets, new_v
    return sets, G


def graph_trisect(E, G):
    wins = G[E][:, E].sum(axis=1)
    losses = G[E][:, E].sum(axis=0)
    O = {i for i, count in zip(E, wins, strict=True) if count > len(E) / 2}
    I = {i for i, count in zip(E, losses, strict=True) if count >= len(E) / 2}
    O, I = O - I, I - O
    return sorted(O), sorted(set(E) - O - I), sorted(I)


def scan_and_update(Y_a, Y_b, E, Q, G, rho, gamma, lambda1):
    Q = np.array(Q, dtype=int)
    y = Y_a[E].mean(axis=0)
    step = 2 * rho * math.sqrt(lambda1 / len(E))
    last = math.ceil(math.sqrt(lambda1 * len(E)) / (2 * rho) + 1)
    family = [Q]
    for j in Q:
        gap = y[Q] - y[j]
        family.append(Q[abs(gap) <= step])
        for c in range(2, last + 1):
            family.append(Q[(step < gap) & (gap <= c * step)])
            family.append(Q[(step < -gap) & (-gap <= c * step)])
    for columns in dict.fromkeys(tuple(S.tolist()) for S in family):
        G = update_graph(G, E, list(columns), Y_b, rho, gamma, lambda1)
    return G


def update_graph(G, E, Q_prime, Y_b, rho, gamma, lambda1):
    m = len(Q_prime)
    if m > 0 and m >= gamma:
        x = Y_b[E][:, Q_prime].mean(axis=1)
        bar = 2 * rho * math.sqrt(lambda1 / m)
        ahead = x[:, None] - x[None, :] > bar
        G[np.ix_(E, E)] |= ahead
    return G


def envelope(s, partition, v, Y, p, h, rho, lambda1):
    above = [t for t in range(s) if v[t]]
    below = [t for t in range(s + 1, len(v)) if v[t]]
    left = right = np.ones(Y.shape[1], dtype=bool)
    if above:
        upper = partition[max(above)]
        least = lambda1 * (p + h) - rho * math.sqrt(lambda1 / len(upper))
        left = Y[upper].mean(axis=0) >= least
    if below:
        lower = partition[min(below)]
        most = lambda1 * (p - h) + rho * math.sqrt(lambda1 / len(lower))
        right = Y[lower].mean(axis=0) <= most
    return np.flatnonzero(left & right)

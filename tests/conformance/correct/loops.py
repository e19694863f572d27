"""A correct implementation in plain Python, as literal and as slow as the pseudocode."""

from math import ceil, log2, sqrt


def candidate(samples, levels, rho, gamma, lambda1):
    Ys = [[list(map(float, row)) for row in Y] for Y in samples]
    n = len(Ys[0])
    widest = max(level[1] for level in levels)
    G = [[0] * n for _ in range(n)]
    partition = [list(range(n))]
    v = [lambda1 * n > 4 * rho**2 / widest**2]
    k = 0
    while any(v) and k < ceil(log2(n)):
        k = k + 1
        refined, flags = [], []
        for t in range(len(partition)):
            E = partition[t]
            u = 0
            if v[t]:
                for p, h in levels:
                    if lambda1 * len(E) > 4 * rho**2 / h**2:
                        w = [
                            v[s] and lambda1 * len(partition[s]) > 4 * rho**2 / h**2
                            for s in range(len(v))
                        ]
                        Q = envelope(t, partition, w, Ys[3 * k - 3], p, h, rho, lambda1)
                        if lambda1 * len(Q) > 4 * rho**2 / h**2:
                            u = 1
                            Y_a, Y_b = Ys[3 * k - 2], Ys[3 * k - 1]
                            scan_and_update(Y_a, Y_b, E, Q, G, rho, gamma, lambda1)
            if u == 0:
                refined.append(E)
                flags.append(False)
            else:
                O, P, I = graph_trisect(E, G)
                refined.extend([O, P, I])
                flags.append(lambda1 * len(O) > 4 * rho**2 / widest**2)
                flags.append(False)
                flags.append(lambda1 * len(I) > 4 * rho**2 / widest**2)
        partition = refined
        v = flags
    return partition, G


def graph_trisect(E, G):
    O = [i for i in E if sum(G[i][other] for other in E) > len(E) / 2]
    I = [i for i in E if sum(G[other][i] for other in E) >= len(E) / 2]
    P = [i for i in E if (i in O) == (i in I)]
    return [i for i in O if i not in P], P, [i for i in I if i not in P]


def scan_and_update(Y_a, Y_b, E, Q, G, rho, gamma, lambda1):
    def gap(j, other):
        return 1 / len(E) * sum(Y_a[i][j] - Y_a[i][other] for i in E)

    r = sqrt(lambda1 / len(E))
    update_graph(G, E, Q, Y_b, rho, gamma, lambda1)
    for j in Q:
        A = [other for other in Q if abs(gap(j, other)) <= 2 * rho * r]
        update_graph(G, E, A, Y_b, rho, gamma, lambda1)
        for c in range(2, ceil(sqrt(lambda1 * len(E)) / (2 * rho) + 1) + 1):
            left = [other for other in Q if 2 * rho * r < gap(other, j) <= 2 * c * rho * r]
            update_graph(G, E, left, Y_b, rho, gamma, lambda1)
            right = [other for other in Q if 2 * rho * r < gap(j, other) <= 2 * c * rho * r]
            update_graph(G, E, right, Y_b, rho, gamma, lambda1)


def update_graph(G, E, Q_prime, Y_b, rho, gamma, lambda1):
    if len(Q_prime) > 0 and len(Q_prime) >= gamma:
        for i in E:
            for other in E:
                lead = 1 / len(Q_prime) * sum(Y_b[i][j] - Y_b[other][j] for j in Q_prime)
                if lead > 2 * rho * sqrt(lambda1 / len(Q_prime)):
                    G[i][other] = 1


def envelope(s, partition, v, Y, p, h, rho, lambda1):
    active = [t for t in range(len(v)) if v[t]]
    left = right = range(len(Y[0]))
    if s != min(active):
        upper = partition[max(t for t in active if t < s)]
        least = lambda1 * (p + h) - rho * sqrt(lambda1 / len(upper))
        left = [j for j in left if sum(Y[i][j] for i in upper) / len(upper) >= least]
    if s != max(active):
        lower = partition[min(t for t in active if t > s)]
        most = lambda1 * (p - h) + rho * sqrt(lambda1 / len(lower))
        right = [j for j in right if sum(Y[i][j] for i in lower) / len(lower) <= most]
    return [j for j in left if j in right]

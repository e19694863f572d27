"""Tables to compare rows on, and what it means for intervals to be wrong."""

import numpy as np

from sohlob_ref.applied.intervals._bin_sums import Cells
from sohlob_ref.applied.intervals._pairs import Design, p_values
from sohlob_ref.model import Observations


def complete(Y):
    I, J = np.indices(np.shape(Y))
    return Observations(*np.shape(Y), I.ravel(), J.ravel(), np.ravel(Y))


def coins(means, rng):
    return rng.random(means.shape) < means


def with_draws(means, rng):
    """Scores of 0, ½ and 1."""
    return rng.binomial(2, means) / 2


def graded(means, rng):
    return rng.beta(3 * means, 3 * (1 - means))


def drawn(M, counts, noise, rng):
    """`counts[i, j]` outcomes with the mean M[i, j]. For games, fill one triangle of the counts."""
    I, J = np.divmod(np.repeat(np.arange(M.size), np.ravel(counts)), M.shape[1])
    return Observations(*M.shape, I, J, noise(M[I, J], rng))


def diagonal(n, d):
    return np.where((np.arange(n)[:, None] + 0.5) / n + (np.arange(d) + 0.5) / d < 1, 0.75, 0.25)


def logistic(strengths, difficulties):
    return 1 / (1 + np.exp(np.asarray(difficulties) - np.asarray(strengths)[:, None]))


def truly_better(M):
    """The relation ≻. It refuses a matrix that does not meet the theorem's premise."""
    at_least = np.all(M[:, None] >= M[None], axis=2)
    assert np.all(at_least | at_least.T)
    return at_least & ~at_least.T


def is_wrong(findings, truth):
    """Whether any of the theorem's three claims fails."""
    order = findings.order
    missed = (order.best > 1 + truth.sum(axis=0)) | (order.worst < len(truth) - truth.sum(axis=1))
    return bool(findings.conflict or missed.any() or np.any(order.better & ~truth))


def width(findings):
    """The intervals' mean width, as a share of n − 1."""
    order = findings.order
    return float(np.mean(order.worst - order.best)) / (len(order.best) - 1)


def all_p_values(seen, alpha, games=False):
    """The package's p-values, exact wherever they are below ½."""
    cells = Cells(seen, games)
    return p_values(cells, Design(cells, alpha), (0, 0.5), lambda done, total: None)

"""Observations and samples. Each statistical tolerance is four standard errors or more."""

import math

import numpy as np
import pytest

from sohlob_ref import InputError
from sohlob_ref.model import LazySamples, Observations, draw_observations, draw_samples, split

M = np.array([[0.9, 0.5, 0.3], [0.6, 0.2, 0.0]])


def test_the_number_of_observations_is_poisson():
    generator = np.random.default_rng(0)
    counts = [len(draw_observations(M, 1.5, generator)) for _ in range(1000)]
    assert np.mean(counts) == pytest.approx(9, abs=0.4)
    assert np.var(counts) == pytest.approx(9, abs=1.7)


@pytest.mark.parametrize(
    ("noise", "variance"), [("bernoulli", M * (1 - M)), ("gaussian", np.full(M.shape, 0.09))]
)
def test_each_cell_is_seen_with_its_own_law(noise, variance):
    seen = draw_observations(M, 10_000, 0, noise=noise, sigma=0.3)
    for i, j in np.ndindex(M.shape):
        Y = seen.Y[(seen.I == i) & (seen.J == j)]
        assert len(Y) == pytest.approx(10_000, abs=400)
        assert (Y.mean(), Y.var()) == pytest.approx((M[i, j], variance[i, j]), abs=0.02)


def test_each_observation_goes_to_one_sample_and_other_cells_are_zero():
    I, J = np.indices((5, 3)).reshape(2, -1)
    samples = np.array(split(Observations(5, 3, I, J, np.arange(1, 16)), 0))
    assert samples.shape == (9, 5, 3)
    assert ((samples != 0).sum(axis=0) == 1).all()
    assert samples.sum(axis=0).ravel().tolist() == list(range(1, 16))


def test_repeats_within_a_sample_are_averaged():
    samples = split(Observations(1, 2, [0] * 90, [1] * 90, [0.25] * 90), 0)
    assert np.array(samples).tolist() == [[[0, 0.25]]] * 3


@pytest.mark.parametrize(("noise", "variance"), [("bernoulli", 0.21), ("gaussian", 0.25)])
def test_both_ways_to_samples_have_the_papers_law(noise, variance):
    # k* = 18, so λ₀⁻ = 1. A cell seen N > 0 times has mean 0.7 and the variance divided by N.
    flat, lambda1 = np.full((64, 64), 0.7), 1 - math.exp(-1)
    mean_of_inverse = sum(math.exp(-1) / math.factorial(N) / N for N in range(1, 20))
    for samples in (
        split(draw_observations(flat, 18, 0, noise=noise), 1),
        draw_samples(flat, 18, 2, noise=noise),
    ):
        Y = np.array(samples)
        assert Y.mean() == pytest.approx(0.7 * lambda1, abs=0.008)
        assert (Y**2).mean() == pytest.approx(
            0.49 * lambda1 + variance * mean_of_inverse, abs=0.012
        )
        assert abs(np.corrcoef(Y[:-1].ravel(), Y[1:].ravel())[0, 1]) < 0.016


def test_lazy_samples_are_the_same_each_time():
    source = M.copy()
    samples = draw_samples(source, 20, 0)
    first = np.array(samples)
    source[:] = 0
    assert np.array_equal(samples, first)
    assert np.array_equal(samples[1::2], first[1::2])
    assert np.array_equal(samples[-1], first[-1])
    assert np.array_equal(samples.transposed()[2], first[2].T)
    with pytest.raises(IndexError):
        samples[6]


def test_selecting_and_transposing():
    seen = Observations(2, 3, [0, 1], [2, 0], [1, 0.5]).where(np.array([True, False])).transposed()
    assert (seen.n, seen.d, len(seen)) == (3, 2, 1)
    assert (seen.I[0], seen.J[0], seen.Y[0]) == (2, 0, 1)


def test_no_observations_give_samples_of_zeros():
    assert np.array(split(Observations(1, 2, [], [], []), 0)).tolist() == [[[0, 0]]] * 3


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (
            lambda: Observations(2, 2, [2], [0], [1]),
            "I must be a list of whole numbers from 0 to 1",
        ),
        (lambda: Observations(2, 2, [0], [-1], [1]), "J must be a list"),
        (lambda: Observations(2, 2, [0], [0], [np.nan]), "Y holds NaN"),
        (lambda: Observations(2, 2, [0], [0], [None]), "Y holds NaN"),
        (lambda: Observations(2, 2, [0, 1], [0], [1]), "equally long"),
        (lambda: Observations(0, 2, [], [], []), "n must be a whole number"),
        (lambda: draw_observations(M, 0, 0), "lambda0 must be positive"),
        (lambda: draw_observations(M, 1, 0, noise="poisson"), "noise must be"),
        (lambda: draw_observations(M + 1, 1, 0), "must hold probabilities"),
        (lambda: draw_samples(M, 1, 0, sigma=-1), "sigma must not be negative"),
        (lambda: draw_samples(M, 1, 0.5), "the seed must be"),
        (lambda: LazySamples(-1, np.eye), "count must be"),
    ],
)
def test_refusals_name_the_cause(call, cause):
    with pytest.raises(InputError, match=cause):
        call()

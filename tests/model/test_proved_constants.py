"""`Constants.proved` against the premises of spec/coq/Definitions/Tuning.v, to 80 digits."""

import itertools
import math
from dataclasses import astuple, replace
from decimal import Decimal, localcontext

import pytest

from sohlob_ref import Constants, InputError

SHAPES = [(1, 1), (1, 2), (7, 3), (1483, 1483), (2049, 40), (5, 10**6), (2**40, 2**60)]
EFFORTS = [1e-9, 0.01, 1, 5, 10.97, 14.6, 23, 40, 1e4]
DELTAS = [1e-300, 1e-9, 0.05, 0.999]
CASES = [(*shape, *rest) for shape, *rest in itertools.product(SHAPES, EFFORTS, DELTAS)]


@pytest.fixture(autouse=True)
def _many_digits():
    with localcontext(prec=80):
        yield


def unmet(n, d, lambda0, delta, constants):
    """The fields of `tuned` that these doubles break."""
    rho, gamma, lambda1 = map(Decimal, astuple(constants))
    N = Decimal(max(n, d))
    K = next(k for k in itertools.count(1) if 2**k >= N)
    fraction = 1 - (-Decimal(lambda0) / (3 * K)).exp()
    s, spread = min(lambda1 * gamma, 4 * rho**2).sqrt(), 1 - min(lambda1, Decimal("0.5"))
    exponent = rho**2 * max(2 * lambda1, s / (2 * (spread * s + rho / 3)))
    miss = 2 * (-Decimal("0.9999") * exponent).exp()
    sums_per_round = n * d * (6 + (lambda1 * N).sqrt() / rho)
    fields = {
        "rho_at_least_1": rho >= 1,
        "lambda1_near": abs(lambda1 - fraction) * N.sqrt() <= lambda1 / 10**6,
        "gamma_at_most": lambda1 * gamma <= 576 * rho**2,
        "misses_are_rare": K * sums_per_round * miss <= Decimal(delta) / 2,
    }
    return [name for name, holds in fields.items() if not holds]


def proved_rho(n, d, delta, lambda1):
    K = next(k for k in itertools.count(1) if 2**k >= max(n, d))
    factor = min(1 / (2 * lambda1), 2 * (1 - min(lambda1, Decimal("0.5"))) + Decimal(1) / 3)

    def rho_for(w):
        return (Decimal("1.0002") * factor * (4 * K * n * d * (6 + w) / Decimal(delta)).ln()).sqrt()

    return rho_for((lambda1 * max(n, d)).sqrt() / rho_for(0))


@pytest.mark.parametrize("make", [Constants.proved, Constants.from_paper])
def test_the_doubles_are_tuned(make):
    assert [(case, names) for case in CASES if (names := unmet(*case, make(*case)))] == []


def test_the_doubles_are_rounded_to_the_safe_side_of_the_formula():
    for n, d, lambda0, delta in CASES:
        rho, gamma, lambda1 = map(Decimal, astuple(Constants.proved(n, d, lambda0, delta)))
        assert 1 <= rho / proved_rho(n, d, delta, lambda1) <= 1 + 1e-11
        assert 1 <= lambda1 * gamma / (4 * rho**2) <= 1 + 1e-11


def test_a_rho_half_a_percent_smaller_is_never_tuned():
    for case in CASES:
        constants = Constants.proved(*case)
        assert "misses_are_rare" in unmet(*case, replace(constants, rho=0.995 * constants.rho))


def test_the_example_of_the_proofs_is_tuned_here_too():
    case, example = (1500, 1500, math.log(1500**2), 0.05), Constants(5.79, 375, 0.3580375576)
    assert unmet(*case, example) == []
    assert unmet(*case, replace(example, lambda1=0.358038)) == ["lambda1_near"]
    assert unmet(*case, replace(example, gamma=1e5)) == ["gamma_at_most"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((0, 5, 1), "n must be"),
        ((5, 2.5, 1), "d must be"),
        ((5, 5, 0), "lambda0 must be positive"),
        ((5, 5, 5e-324), "too small"),
        ((5, 5, math.nan), "NaN"),
        ((5, 5, 1, 1), "below 1"),
        ((5, 5, 1, 0), "delta must be positive"),
    ],
)
def test_bad_input_is_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        Constants.proved(*arguments)

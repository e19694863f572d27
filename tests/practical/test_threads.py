"""A fit keeps BLAS on one thread, and leaves the caller's setting as it was."""

import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from sohlob_ref import fit, model
from sohlob_ref.applied.practical import one_blas_thread, refine


def threads():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


@pytest.fixture(autouse=True)
def two_threads():
    with threadpool_limits(2, user_api="blas"):
        if threads() != {2}:
            pytest.skip("this BLAS cannot be set to two threads")
        yield
        assert threads() == {2}


@pytest.mark.filterwarnings("ignore::sohlob_ref.fitting.FitWarning")
@pytest.mark.parametrize("entry", ["refine", "fit"])
def test_one_thread_is_used_and_an_interruption_restores_the_rest(entry):
    def interrupt(*_):
        raise KeyboardInterrupt(threads())

    table = model.draw_observations(model.smooth(5, 5), 1, 0)
    calls = {
        "refine": lambda: refine(table, [model.Level(0.5, 0.1)], progress=interrupt),
        "fit": lambda: fit(
            table.I, table.J, table.Y, 0.5, 0.1, method="borda", folds=2, progress=interrupt
        ),
    }
    with pytest.raises(KeyboardInterrupt, match=r"^\{1\}$"):
        calls[entry]()


def test_fits_that_overlap_hold_the_limit_until_the_last_ends():
    first, second = one_blas_thread(), one_blas_thread()
    first.__enter__()
    second.__enter__()
    first.__exit__(None, None, None)
    during = threads()
    second.__exit__(None, None, None)
    assert during == {1}

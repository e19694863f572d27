"""Tables that leave no doubt about the right result."""

import pytest

from sohlob_ref import fit, fit_games

pytestmark = pytest.mark.filterwarnings("ignore::sohlob_ref.fitting.FitWarning")


@pytest.mark.parametrize("p", [0.3, 0.7])
def test_a_complete_table_without_noise_is_reproduced(p):
    workers, tasks, right = zip(
        *[(w, t, w + t < 12) for w in range(12) for t in range(12)], strict=True
    )
    repeated = [60] * 40  # Worker 5's right answer on task 0, which must not lift that worker.
    table = [[*column, *(column[k] for k in repeated)] for column in (workers, tasks, right)]
    assert fit(*table, p, 0.1).predict(workers, tasks).tolist() == list(right)


def test_a_round_robin_without_upsets_is_reproduced():
    left, right = zip(*[(a, b) for b in range(12) for a in range(b)], strict=True)
    result = fit_games(left, right, ["left"] * len(left), 0.7, 0.1)
    assert list(result.rows) == list(range(12))
    assert result.predict(left, right).all()


@pytest.mark.parametrize("method", ["borda", "refine"])
def test_workers_with_the_same_answers_share_a_rank(method):
    solved = {"a": 9, "b": 6, "c": 6, "d": 2}
    answers = [(worker, t, t < count) for worker, count in solved.items() for t in range(12)]
    assert fit(*zip(*answers, strict=True), 0.6, 0.1, method=method).ranks == {
        "a": 1,
        "b": 2,
        "c": 2,
        "d": 4,
    }
    assert not fit(list("aabb"), list("xyxy"), [1] * 4, 0.6, 0.1, method=method).ranked


def test_scores_of_games_passed_as_answers_get_a_warning():
    def warned(*table, **options):
        return any("games=True" in line for line in fit(*table, 0.6, 0.1, **options).warnings)

    assert warned(list("abc"), list("bca"), [1, 0, 1])
    assert not warned(list("abc"), list("bca"), [1, 0, 1], games=False)
    assert not warned(list("123"), list("231"), [1, 0, 1])

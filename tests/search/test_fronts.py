import numpy as np
import pytest

from hxmoo.search.fronts import distinct_front, log_scaled, thin


def test_dominated_and_non_finite_rows_are_left_out_and_the_rest_sorted():
    F = np.array([[3, 1], [2, 2], [2, 3], [np.nan, 0], [1, 4], [-np.inf, 9], [4, 1]])
    assert distinct_front(F).tolist() == [4, 1, 0]


@pytest.mark.parametrize("unit", [1e-9, 1, -1e9])
def test_rows_that_agree_to_a_millionth_count_as_one(unit):
    F = np.array([[1, 2], [1 + 5e-7, 2 - 5e-7], [1 + 5e-6, 2 - 6e-7], [1, 2]]) * unit
    assert len(distinct_front(F)) == 2


@pytest.mark.parametrize("objectives", [1, 2, 3, 4])
def test_agrees_with_comparing_every_pair(objectives):
    random = np.random.default_rng(0)
    F = 1 + 1e-5 * random.dirichlet(np.ones(objectives), 300) + 1e-7 * random.random((300, objectives))
    expected = []
    for row in sorted(range(len(F)), key=lambda row: tuple(F[row])):
        dominated = ((F[row] >= F).all(axis=1) & (F[row] > F).any(axis=1)).any()
        repeated = (np.abs(F[expected] - F[row]) <= 1e-6 * np.maximum(F[expected], F[row])).all(axis=1).any()
        if not dominated and not repeated:
            expected.append(row)
    assert distinct_front(F).tolist() == expected


def test_no_rows_give_no_front():
    assert len(distinct_front(np.empty((0, 2)))) == len(thin(np.empty((0, 3)), 5)) == 0


def test_log_scale_keeps_the_order_of_a_maximised_objective():
    F = np.array([[1, -100, 5], [np.e, -0.01, 6]])
    expected = [[0, -np.log(100), 5], [1, np.log(100), 6]]
    assert log_scaled(F, np.array([True, True, False])) == pytest.approx(np.array(expected))


def test_thinning_drops_the_row_that_adds_least_hypervolume():
    # The three inner rows add 1 × 4, 4 × 1 and 4 × 0.5.
    F = np.array([[0, 10], [1, 6], [2, 5], [6, 4.5], [10, 0]])
    assert thin(F, 4).tolist() == [0, 1, 2, 4]


@pytest.mark.parametrize("objectives", [2, 3, 5])
@pytest.mark.parametrize("size", [5, 50])
def test_thinning_keeps_the_extremes_whatever_the_units(objectives, size):
    F = np.random.default_rng(1).dirichlet(np.ones(objectives), 400) ** 0.5
    kept = thin(F, size)
    assert len(set(kept)) == size
    assert set(F.argmin(axis=0)) <= set(kept)
    assert thin(F * 2.0 ** (600 + np.arange(objectives)), size).tolist() == kept.tolist()


def test_a_long_straight_front_is_thinned_evenly():
    x = np.linspace(1, 2, 100_001)
    F = np.column_stack([x, 3 - x])
    assert len(distinct_front(F)) == len(F)
    assert np.diff(x[thin(F, 101)]).max() < 0.025

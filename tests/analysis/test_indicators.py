from itertools import product
from math import inf, sqrt

import numpy as np
import pytest

from hxmoo.analysis.indicators import epsilon, hypervolume, igd_plus, median_attainment

ENDS = np.array([[0.0, 1.0], [1.0, 0.0]])
THREE = np.array([[0.0, 1.0], [0.5, 0.5], [1.0, 0.0]])


def scores(F, reference, log_scale=None):
    F, reference = np.array(F, float), np.array(reference, float)
    return [indicator(F, reference, log_scale) for indicator in (hypervolume, igd_plus, epsilon)]


def test_the_extremes_have_a_volume():
    assert hypervolume(ENDS, ENDS) == pytest.approx(0.21)  # two strips of 0.11 that share 0.01


def test_scores_worked_by_hand():
    assert scores(THREE, THREE) == pytest.approx([0.21 + 0.25, 0, 0])
    assert scores(ENDS, THREE) == pytest.approx([0.21, 0.5 / 3, 0.5])
    # (0.6, 0.8) falls short of the three points by (0.6, 0), (0.1, 0.3) and (0, 0.8).
    assert scores([[0.6, 0.8]], THREE) == pytest.approx([0.5 * 0.3, (0.6 + sqrt(0.1) + 0.8) / 3, 0.8])


def test_a_front_beyond_the_reference_point_has_no_volume_but_a_distance():
    assert scores([[2, 0]], ENDS) == pytest.approx([0, 1.5, 2])


def test_a_front_better_than_the_reference_scores_better():
    assert scores(ENDS - 0.1, ENDS) == pytest.approx([2 * 0.24 - 0.04, 0, -0.1])


def test_an_empty_front_is_the_worst():
    assert scores(np.empty((0, 2)), ENDS) == [0, inf, inf]
    assert scores(np.empty((0, 2)), np.empty((0, 2))) == [0, inf, inf]


def test_scores_do_not_move_with_the_unit_or_its_zero():
    front = np.array([[0.2, 0.9], [0.7, 0.4]])
    scale, zero = np.array([1e6, 1.8e-3]), np.array([0, -459.67])
    assert scores(front * scale + zero, THREE * scale + zero) == pytest.approx(scores(front, THREE))


def test_a_log_scale_puts_the_geometric_mean_half_way():
    marked = np.array([False, True])
    assert scores([[0.5, 10]], [[0, 100], [1, 1]], marked)[0] == pytest.approx(0.36)
    assert scores([[0.5, -10]], [[0, -1], [1, -100]], marked)[0] == pytest.approx(0.36)


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_one_point_is_scored_by_the_relative_gap(unit):
    best = np.array([[200.0, -40.0]]) * unit
    assert scores(best, best) == pytest.approx([1.21, 0, 0])
    # A gap of 25 % becomes 0.25 / 1.25.
    assert scores(np.array([[250, -30]]) * unit, best) == pytest.approx([0.81, 0.2 * sqrt(2), 0.2])
    assert scores([[250 * unit]], [[200 * unit]]) == pytest.approx([0.9, 0.2, 0.2])
    assert scores([[np.e * unit]], [[unit]], np.array([True])) == pytest.approx([0.6, 0.5, 0.5])


@pytest.mark.parametrize("best", [0.0, 3.0])
def test_one_objective_tells_near_from_far_at_any_distance(best):
    volumes = [hypervolume(np.array([[best + gap]]), np.array([[best]])) for gap in (0, 1e-6, 1, 1e3, 1e6)]
    assert (np.diff(volumes) < 0).all()
    assert volumes[-1] > 0


@pytest.mark.parametrize(("objectives", "tolerance"), [(3, 1e-12), (4, 1e-12), (5, 0.01), (6, 0.01)])
def test_many_objectives(objectives, tolerance):
    # The unit vectors leave out the unit cube, and nothing else.
    corners = np.eye(objectives)
    assert hypervolume(corners, corners) == pytest.approx(1.1**objectives - 1, rel=tolerance)
    assert hypervolume(corners, corners) == hypervolume(corners, corners)


def test_ten_thousand_points_in_five_objectives():
    grid = np.array([(*point, 0.0) for point in product(np.linspace(0, 1, 10), repeat=4)])
    assert hypervolume(grid, np.eye(5)) == pytest.approx(1.1**5, rel=0.01)


def test_the_median_attainment_is_what_half_of_the_fronts_reach():
    fronts = [np.array([point], float) for point in ((1, 3), (2, 2), (3, 1))]
    assert sorted(median_attainment(fronts).tolist()) == [[2, 3], [3, 2]]


def test_empty_fronts_count_against_attainment():
    empty = np.empty((0, 2))
    assert median_attainment([ENDS[:1], ENDS[1:], empty]).tolist() == [[1, 1]]
    assert median_attainment([ENDS, empty, empty]).shape == (0, 2)

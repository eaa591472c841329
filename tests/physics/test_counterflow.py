import ht
import numpy as np
import pytest

from hxmoo.errors import InputError
from hxmoo.physics.counterflow import (
    best_counterflow_ntu,
    exergetic_efficiency,
    greatest_gamma,
    most_efficient_ntu,
    peak_ntu,
    thermal_entropy_number,
)

NTU = np.geomspace(0.05, 300, 4000)


def effectiveness(w, subtype="counterflow"):
    return np.array([ht.effectiveness_from_NTU(ntu, w, subtype) for ntu in NTU])


def equation_9(e, ntu, gamma, w, R):
    return w * np.log(1 + e / R * (1 - R)) + np.log(1 + w * e * (R - 1)) + gamma * w * ntu


def equation_21(e, ntu, gamma, w, R, warmth=1):
    heat = warmth * e * (1 / R - 1)
    given_up = w * heat + np.log(1 - w * e * (1 - R)) + gamma * w * ntu
    return w * (heat - np.log(1 + e * (1 / R - 1))) / given_up


def test_the_twelve_optima_are_those_of_a_separate_calculation_and_near_the_papers():
    life_times_coefficient = np.array([[1], [2], [1.75], [3.5]])
    best = best_counterflow_ntu(np.array([8.948e-5, 4.709e-4, 2.463e-3]) / life_times_coefficient, 0.7, 2 / 3)
    separate = [[15.44, 9.99, 4.81], [17.74, 12.25, 6.94], [17.30, 11.81, 6.53], [19.60, 14.09, 8.71]]
    assert np.abs(best - separate).max() < 0.006
    assert np.abs(best - [[15.5, 10, 5], [18, 12, 7], [17.5, 12, 6.5], [19.5, 14, 8.5]]).max() < 0.3


@pytest.mark.parametrize("w", [0.05, 0.4, 0.7, 1])
@pytest.mark.parametrize("R", [0.2, 2 / 3, 0.95])
def test_peak_and_optimum_are_the_turning_points_of_equation_9(w, R):
    e, greatest = effectiveness(w), greatest_gamma(w, R)
    for gamma in greatest * np.array([0.01, 0.5, 0.99]):
        turns = NTU[1:-1][np.diff(np.diff(equation_9(e, NTU, gamma, w, R)) > 0)]
        assert [peak_ntu(gamma, w, R), best_counterflow_ntu(gamma, w, R)] == pytest.approx(turns, rel=3e-3)
    assert (np.diff(equation_9(e, NTU, 1.01 * greatest, w, R)) > 0).all()
    assert np.isnan(best_counterflow_ntu(1.01 * greatest, w, R))


def test_the_limits_of_the_papers_case():
    assert greatest_gamma(0.7, 2 / 3) == pytest.approx(0.00482, abs=5e-6)
    assert peak_ntu(0.01, 0.7, 2 / 3) == pytest.approx(np.log(1 / 0.7) / 0.3)


def test_the_balanced_case_is_the_limit_of_the_others_and_can_be_reversible():
    assert best_counterflow_ntu(1e-4, 1, 2 / 3) == pytest.approx(best_counterflow_ntu(1e-4, 1 - 1e-12, 2 / 3))
    assert best_counterflow_ntu(1e-14, 1, 2 / 3) == pytest.approx(np.sqrt(1 / 6 / 1e-14), rel=1e-5)
    assert thermal_entropy_number(1.0, 1, 2 / 3) == pytest.approx(0, abs=1e-15)
    assert exergetic_efficiency(1.0, 1, 2 / 3, 0, 1) == pytest.approx(1)


def test_parallel_flow_has_no_optimum():
    assert (np.diff(equation_9(effectiveness(0.7, "parallel"), NTU, 1e-6, 0.7, 2 / 3)) > 0).all()
    assert np.isnan(best_counterflow_ntu([1e-6, 1e-3], 0.7, 2 / 3, "parallel")).tolist() == [True, True]


@pytest.mark.parametrize("warmth", [1, 1.3])
@pytest.mark.parametrize("gamma", [0, 0.01])
def test_the_efficiencies_are_equations_21_and_22(warmth, gamma):
    e = effectiveness(0.7)
    computed = exergetic_efficiency(e, 0.7, 2 / 3, gamma * 0.7 * NTU, 1 / warmth)
    assert computed == pytest.approx(equation_21(e, NTU, gamma, 0.7, 2 / 3, warmth), rel=1e-9)


@pytest.mark.parametrize(("arrangement", "subtype"), [("counter", "counterflow"), ("parallel", "parallel")])
@pytest.mark.parametrize("w", [0.3, 1])
def test_the_locus_is_the_maximum_of_equation_21(arrangement, subtype, w):
    gamma = np.geomspace(1e-5, 1, 6)
    efficiency = equation_21(effectiveness(w, subtype), NTU, gamma[:, None], w, 2 / 3)
    expected = NTU[efficiency.argmax(axis=1)]
    assert most_efficient_ntu(gamma, w, 2 / 3, arrangement) == pytest.approx(expected, rel=3e-3)


@pytest.mark.parametrize(
    ("arguments", "key"),
    [
        ((0, 0.7, 0.5), "gamma"),
        ((1e-4, [0.7, 1.2], 0.5), "capacity_ratio"),
        ((1e-4, 0.7, 1), "inlet_ratio"),
        ((1e-4, 0.7, 0.5, "cross"), "arrangement"),
    ],
)
def test_bad_parameters_are_refused(arguments, key):
    with pytest.raises(InputError, match=f"^{key}: "):
        best_counterflow_ntu(*arguments)

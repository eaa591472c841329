import numpy as np
import pytest

from hxmoo.errors import InputError
from hxmoo.physics import helical_printed as printed
from hxmoo.physics.helical import (
    best_helical_flow,
    best_helical_inner_ratio,
    best_helical_outer_ratio,
    helical_entropy_numbers,
)


def test_the_terms_are_the_four_printed_equations():
    flow, B, Pr, d1, d2 = 1700.0, 3e9, 4.0, 25.0, 11.0
    eq_9 = 0.455 / (flow**0.43 * Pr ** (1 / 6) * d1**0.145), 22.9 * d1**2 * flow**4.36 / B**2
    eq_14 = (
        0.392 * (d1 - d2) ** 0.14 / (flow**0.43 * Pr ** (1 / 6) * (d1 * d2) ** 0.14),
        91.6 * (d1 * d2) ** 2 * flow**4.36 / (B**2 * (d1 - d2) ** 2),
    )
    eq_19 = 51.423 / (flow**0.92 * Pr**0.4 * (1 + 3.46 / d1)), 15.503 * flow**4.05 / (B**2 * d1**0.1)
    eq_22 = (
        51.55 / (flow**0.92 * Pr**0.4 * (1 + 3.45 * (d1 - d2) / (d1 * d2))),
        62.01 * (d1 - d2) ** 0.1 * flow**4.05 / (B**2 * (d1 * d2) ** 0.1),
    )
    assert helical_entropy_numbers("laminar", flow, B, Pr, d1) == pytest.approx(eq_9, rel=1e-12)
    assert helical_entropy_numbers("laminar", flow, B, Pr, d1, d2) == pytest.approx(eq_14, rel=1e-12)
    assert helical_entropy_numbers("turbulent", flow, B, Pr, d1) == pytest.approx(eq_19, rel=1e-12)
    assert helical_entropy_numbers("turbulent", flow, B, Pr, d1, d2) == pytest.approx(eq_22, rel=1e-12)


def test_the_optima_of_the_papers_cases_are_those_of_a_separate_calculation():
    assert best_helical_inner_ratio("laminar", 500, 1e9, 2.5) == pytest.approx(10.21, rel=1e-3)
    assert best_helical_inner_ratio("turbulent", 5000, 1e9, 2.5) == pytest.approx(0.51, rel=1e-2)
    assert best_helical_outer_ratio("laminar", 500, 1e9, 2.5, 20) == pytest.approx(3.95, rel=1e-3)
    assert best_helical_flow("laminar", 1e9, 2.5, 10) == pytest.approx(538.1, rel=1e-3)
    assert best_helical_flow("turbulent", 1e9, 2.5, [5, 30]) == pytest.approx([3413, 3847], rel=1e-3)
    assert best_helical_flow("laminar", 2e9, 2.5, 20, [1, 9]) == pytest.approx([1430, 420], rel=1e-3)
    assert best_helical_flow("turbulent", 2e9, 2.5, 20, 1) == pytest.approx(2746, rel=1e-3)


@pytest.mark.parametrize(("regime", "flow"), [("laminar", 700.0), ("turbulent", 3000.0)])
def test_each_optimum_beats_its_neighbours_over_arrays_of_parameters(regime, flow):
    B, Pr = np.geomspace(1e9, 1e10, 5)[:, None], np.array([0.7, 2.5, 5])
    step = np.array([1, 0.999, 1.001])[:, None, None]
    for arguments in (
        (best_helical_flow(regime, B, Pr, 20) * step, B, Pr, 20),
        (best_helical_flow(regime, B, Pr, 20, 7) * step, B, Pr, 20, 7),
        (flow, B, Pr, best_helical_inner_ratio(regime, flow, B, Pr) * step),
        (flow, B, Pr, 20, best_helical_outer_ratio(regime, flow, B, Pr, 20) * step),
    ):
        best, *neighbours = sum(helical_entropy_numbers(regime, *arguments))
        assert best.shape == (5, 3)
        assert (best < neighbours).all()


def test_fast_turbulent_flow_has_no_best_curvature():
    entropy = sum(helical_entropy_numbers("turbulent", 9000, 1e9, 2.5, np.geomspace(1e-3, 1e4, 500)))
    assert (np.diff(entropy) < 0).all()
    assert np.isnan(best_helical_inner_ratio("turbulent", [5000, 9000], 1e9, 2.5)).tolist() == [False, True]


def test_the_printed_forms_give_the_papers_laminar_optimum_in_the_inner_tube():
    assert printed.laminar_inner_ratio(500, 1e9, 2.5) == pytest.approx(10, rel=0.02)
    assert printed.inner_dean(1e9, 2.5, 10) == pytest.approx(500, rel=0.02)


def test_printed_equation_20_follows_from_four_times_the_friction_of_equation_19():
    derived = best_helical_inner_ratio("turbulent", 4000, 1e9 / 2, 2.5)
    assert printed.turbulent_inner_ratio(4000, 1e9, 2.5) == pytest.approx(derived, rel=0.01)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("laminar", 1e9, 2.5, 20, [9, 20]), "outer_ratio: must be below inner_ratio"),
        (("laminar", 1e9, -1, 20), "prandtl: must be above 0"),
        (("laminer", 1e9, 2.5, 20), "did you mean 'laminar'"),
    ],
)
def test_bad_parameters_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        best_helical_flow(*arguments)

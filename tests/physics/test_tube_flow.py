"""Convection, friction and condensation in straight and coiled tubes, against ht and fluids."""

import fluids
import ht
import numpy as np
import pytest

from hxmoo.physics import coil
from hxmoo.physics.condensation import Saturation, chato
from hxmoo.physics.convection import tube_nusselt
from hxmoo.physics.friction import tube_friction

REYNOLDS = np.geomspace(1, 1e6, 20_001)


@pytest.mark.parametrize("prandtl", [0.7, 5, 500])
def test_laminar_nusselt_is_baehr_and_stephans(prandtl):
    reynolds = np.geomspace(1, 2300, 20)
    expected = [ht.laminar_entry_Baehr_Stephan(each, prandtl, L=4, Di=0.02) for each in reynolds]
    assert tube_nusselt(reynolds, prandtl, 200) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("prandtl", [0.7, 5, 500])
def test_turbulent_nusselt_is_gnielinskis(prandtl):
    reynolds = np.geomspace(4000, 5e6, 20)
    expected = [ht.turbulent_Gnielinski(each, prandtl, fluids.friction_factor(each)) for each in reynolds]
    assert tube_nusselt(reynolds, prandtl, 200) == pytest.approx(expected, rel=1.5e-3)


def test_friction_is_that_of_a_smooth_tube():
    reynolds = np.array([1, 500, 2000, *np.geomspace(4000, 1e7, 20)])
    assert tube_friction(reynolds) == pytest.approx(
        [fluids.friction_factor(each) for each in reynolds], rel=1.5e-3
    )


@pytest.mark.parametrize("curvature", [0.005, 0.03, 0.13])
def test_coil_correlations_are_schmidts(curvature):
    transition = fluids.helical_transition_Re_Schmidt(curvature, 1)
    assert coil.schmidt_transition(np.array(curvature)) == pytest.approx(transition)
    laminar, turbulent = [100, 0.9 * transition], [1.1 * transition, 19_800, 24_200, 150_000]
    friction = [fluids.friction_factor_curved(each, curvature, 1) for each in laminar + turbulent]
    assert coil.coil_friction(np.array(laminar + turbulent), curvature) == pytest.approx(friction, rel=1.5e-3)
    nusselt = [ht.helical_turbulent_Nu_Schmidt(each, 4, curvature, 1) for each in turbulent]
    assert coil.coil_nusselt(np.array(turbulent), 4, curvature) == pytest.approx(nusselt, rel=1e-9)


def test_laminar_coil_nusselt_in_a_worked_case():
    # c = 0.01: m = 0.5 + 0.2903 × 0.40926 = 0.61881, 1000^m = 71.85, and 1 + 0.8 c^0.9 = 1.01268.
    expected = 3.66 + 0.08 * 1.01268 * 71.85 * 2
    assert coil.coil_nusselt(np.array(1000.0), 8, 0.01) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    "values",
    [
        tube_nusselt(REYNOLDS, 0.7, 200),
        tube_nusselt(REYNOLDS, 500, 200),
        tube_friction(REYNOLDS),
        coil.coil_nusselt(REYNOLDS, 5, 0.01),
        coil.coil_friction(REYNOLDS, 0.1),
    ],
)
def test_no_regime_is_negative_or_steps_into_the_next(values):
    assert (values > 0).all()
    assert np.abs(np.diff(np.log(values))).max() < 0.005


@pytest.mark.parametrize("difference", [0.1, 5, 40])
def test_chato_at_a_flux_is_chato_at_its_temperature_difference(difference):
    water = Saturation(373.15, 2.257e6, 958, 4217, 0.68, 2.79e-4, 0.6, 1.2e-5)
    latent = 2.257e6 + 3 / 8 * 4217 * difference
    expected = 0.555 * (9.80665 * 958 * 957.4 * 0.68**3 * latent / (2.79e-4 * difference * 0.02)) ** 0.25
    assert chato(np.array(expected * difference), np.array(0.02), water) == pytest.approx(expected, rel=1e-5)

import numpy as np
from pytest import approx

from hxmoo.physics.costs import annuity_factor, milovancevic_pump_efficiency


def test_annuity_is_the_sum_of_discounted_years():
    assert annuity_factor(0.1, 15) == approx(sum(1.1**-year for year in range(1, 16)))
    assert annuity_factor(0, 10) == 10


def test_pump_efficiency_worked_by_hand():
    # V = 1/16 m³/s and VΔp = 10⁴ W: pump 1.06 - 0.145 × 2, motor 10 / 11.44
    assert milovancevic_pump_efficiency(1 / 16, 160_000) == approx(0.77 * 10 / 11.44)


def test_pump_efficiency_is_a_fraction_at_any_flow():
    efficiency = milovancevic_pump_efficiency(np.logspace(-9, 4, 50), 1e5)
    assert ((efficiency > 0) & (efficiency < 1)).all()

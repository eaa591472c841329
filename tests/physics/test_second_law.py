from math import log

import pytest
from pytest import approx

from hxmoo.physics.effectiveness import log_mean
from hxmoo.physics.second_law import exergetic_efficiency, thermal_entropy


def exergy_gain(capacity, inlet, outlet, ambient):
    return capacity * (outlet - inlet - ambient * log(outlet / inlet))


@pytest.mark.parametrize("ambient", [290, 420])
def test_exergetic_efficiency_above_and_below_ambient(ambient):
    hot, cold = log_mean(400.0, 360.0), log_mean(300.0, 320.0)
    entropy = thermal_entropy(40.0, hot, cold)
    assert entropy == approx(log(360 / 400) + 2 * log(320 / 300))
    given, gained = sorted([exergy_gain(1, 400, 360, ambient), exergy_gain(2, 300, 320, ambient)])
    assert exergetic_efficiency(40.0, hot, cold, entropy, ambient) == approx(gained / -given)


def test_nothing_is_gained_when_both_streams_move_towards_ambient():
    assert exergetic_efficiency(40.0, 380.0, 310.0, 0.02, 340.0) == 0

import pytest

from hxmoo.problems import SpiralPlate, TubeInTube

AIR = {"density": 1.1, "heat_capacity": 1007, "conductivity": 0.028, "viscosity": 2e-5}


@pytest.mark.parametrize("fluid", [AIR, "Air", "CO2"])
def test_a_gas_is_out_of_range_beyond_a_tenth_of_its_pressure_and_infeasible_beyond_all(fluid):
    gas = {"fluid": fluid, "pressure": 1e5, "inlet": 293.15, "outlet": 340, "mass_flow": 0.5}
    problem = SpiralPlate(cold=gas, hot={"fluid": "Water", "inlet": 360, "mass_flow": 2})
    rated = problem.assess({"width": 0.5, "hot_gap": 0.01, "cold_gap": [0.032, 0.003, 0.001]})
    drop = rated["cold_pressure_drop"]
    assert drop[0] < 1e4 < drop[1] < 1e5 < drop[2]
    assert ["incompressible" in each for each in rated["out_of_range"]] == [False, True, True]
    assert rated["feasible"].tolist() == [True, True, False]


def test_ice_at_the_cold_end_is_out_of_range_although_the_mean_wall_is_above_freezing():
    water = {"fluid": "Water", "inlet": "20 degC", "outlet": "2 degC", "mass_flow": 0.3}
    problem = TubeInTube(hot=water, cold={"fluid": "MEG-40%", "inlet": "-15 degC", "mass_flow": 1.5})
    rated = problem.assess({"inner_diameter": 0.016, "outer_diameter": 0.04, "coil_diameter": 0.5})
    assert rated["hot_end_wall_temperature"] == pytest.approx(275.15 - 17 * rated["hot_resistance_share"])
    assert rated["hot_wall_temperature"] > 273.15
    assert "freezes" in rated["out_of_range"][0]

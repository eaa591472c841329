from dataclasses import replace

import ht
import numpy as np
import pytest

from hxmoo.physics.bell_delaware import IDEAL_COLBURN, IDEAL_FRICTION, BellDelaware, Bundle, laminar_share

BUNDLE = Bundle(
    shell_diameter=0.6,
    bundle_clearance=0.03,
    tube_diameter=0.019,
    tube_count=400,
    pitch_ratio=1.3,
    layout=30,
    baffle_cut=0.25,
    baffle_count=14,
    baffle_spacing=0.25,
    end_spacing=0.36,
    tube_baffle_clearance=0.0008,
    shell_baffle_clearance=0.005,
    sealing_strip_ratio=0.15,
)


@pytest.mark.parametrize("layout", [30, 45, 90])
@pytest.mark.parametrize("reynolds", [5.0, 50.0, 94.0, 106.0, 2e4])
def test_the_five_factors_are_hts(layout, reynolds):
    method, laminar = BellDelaware(replace(BUNDLE, layout=layout)), reynolds < 100
    leaks = method.shell_leak_area, method.tube_leak_area, method.crossflow_area
    expected = [
        ht.baffle_correction_Bell(1 - 2 * method.window_share, method="HEDH"),
        ht.baffle_leakage_Bell(*leaks, method="HEDH"),
        ht.bundle_bypassing_Bell(method.bypass_ratio, 3, 20, laminar, method="HEDH"),
        ht.unequal_baffle_spacing_Bell(14, 0.25, 0.36, 0.36, laminar),
        ht.laminar_correction_Bell(reynolds, method.rows_crossed),
    ]
    reynolds = np.array(reynolds)
    share = laminar_share(reynolds)
    found = [
        method.cut_factor,
        method.leakage_factor,
        method.bypass_factor(share),
        method.spacing_factor(share),
    ]
    assert [*found, method.laminar_factor(reynolds)] == pytest.approx(expected, rel=1e-12)
    ideal = IDEAL_COLBURN.curve(1.3, layout)(reynolds)
    assert method.colburn(reynolds) == pytest.approx(ideal * np.prod(expected), rel=1e-12)


def test_enough_strips_stop_the_bypass_and_no_clearance_stops_the_leaks():
    tight = replace(BUNDLE, sealing_strip_ratio=0.8, tube_baffle_clearance=0, shell_baffle_clearance=0)
    method = BellDelaware(tight)
    assert method.bypass_factor(0) == method.bypass_drop_factor(0) == 1
    assert method.leakage_factor == method.leakage_drop_factor() == 1


@pytest.mark.parametrize("bank", [IDEAL_COLBURN, IDEAL_FRICTION])
@pytest.mark.parametrize("layout", [30, 45, 90])
def test_the_tables_bands_meet(bank, layout):
    """A misprinted constant shows as a step: two in circulation give factors of 3 and more."""
    for joint in (10, 100, 1e3, 1e4):
        far_below, below, above, far_above = np.log(
            bank.curve(1.33, layout)(joint * 1.1 ** np.array([-2, -1, 1, 2]))
        )
        assert abs((2 * below - far_below) - (2 * above - far_above)) < 0.06


def test_film_and_pressure_drop_have_no_steps():
    method, reynolds = BellDelaware(BUNDLE), np.geomspace(1, 1e5, 50_000)
    viscosity = 10 / method.crossflow_area * 0.019 / reynolds
    for values in (method.colburn(reynolds), method.pressure_drop(10, 900, viscosity, 1)):
        assert np.abs(np.diff(np.log(values))).max() < 0.002

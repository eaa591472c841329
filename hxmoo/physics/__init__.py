"""Correlations and balances as pure NumPy functions, in SI. Each takes numbers or arrays."""

from hxmoo.physics.coil import coil_friction, coil_nusselt
from hxmoo.physics.convection import sieder_tate_factor, tube_nusselt
from hxmoo.physics.counterflow import best_counterflow_ntu, material_gamma, most_efficient_ntu, wall_exergy
from hxmoo.physics.effectiveness import (
    counterflow_effectiveness,
    counterflow_ntu,
    isothermal_effectiveness,
    lmtd_correction,
    log_mean,
    one_shell_effectiveness,
    parallel_effectiveness,
)
from hxmoo.physics.friction import tube_friction
from hxmoo.physics.helical import (
    best_helical_flow,
    best_helical_inner_ratio,
    best_helical_outer_ratio,
    helical_entropy_numbers,
)
from hxmoo.physics.iteration import settle
from hxmoo.physics.spiral import martin_friction, martin_nusselt, morimoto_hotta

__all__ = [
    "best_counterflow_ntu",
    "best_helical_flow",
    "best_helical_inner_ratio",
    "best_helical_outer_ratio",
    "coil_friction",
    "coil_nusselt",
    "counterflow_effectiveness",
    "counterflow_ntu",
    "helical_entropy_numbers",
    "isothermal_effectiveness",
    "lmtd_correction",
    "log_mean",
    "martin_friction",
    "martin_nusselt",
    "material_gamma",
    "morimoto_hotta",
    "most_efficient_ntu",
    "one_shell_effectiveness",
    "parallel_effectiveness",
    "settle",
    "sieder_tate_factor",
    "tube_friction",
    "tube_nusselt",
    "wall_exergy",
]

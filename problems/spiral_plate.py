"""A spiral plate exchanger between two liquids.

Bidabadi, Sadaghiani and Vahdat Azad, Spiral Heat Exchanger Optimization Using Genetic Algorithm,
Scientia Iranica B 20(5), 2013.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from pydantic import Field

from hxmoo.model.economics import Economics
from hxmoo.model.films import Film, resistance_shares
from hxmoo.model.inputs import measure
from hxmoo.model.limits import Limit
from hxmoo.model.problem import ExchangerProblem
from hxmoo.model.quantities import LENGTH, OUTER_DIAMETER, Quantity, standard_quantities
from hxmoo.model.service import Exchanger, Quantities, State, TwoStreams
from hxmoo.model.streams import Bulk, Stream
from hxmoo.model.variables import Designs, Real
from hxmoo.physics import spiral
from hxmoo.physics.arrays import Array, Value, fixed_point
from hxmoo.physics.effectiveness import counterflow_effectiveness


class Plates(Exchanger):
    plate_thickness: float = measure("m", "Thickness of each plate", 0.0032)
    core_diameter: float = measure("m", "Diameter of the core on which the plates are wound", 0.3048)
    wall_conductivity: float = measure("W/mK", "Thermal conductivity of the plates", 17.3)
    bes_roetzel: bool = Field(
        False, description="Correct the LMTD for the spiral, in place of pure counterflow"
    )


class _Channel:
    """One stream in its channel."""

    def __init__(self, bulk: Bulk, width: Array, gap: Array) -> None:
        self.bulk = bulk
        self.diameter = spiral.channel_diameter(width, gap)
        self.velocity = bulk.volume_flow / (width * gap)
        self.reynolds = self.velocity * self.diameter * (bulk.fluid.density / bulk.fluid.viscosity)

    def coefficient(self, radius: Array) -> Array:
        fluid = self.bulk.fluid
        nusselt = spiral.morimoto_hotta(self.reynolds, fluid.prandtl, self.diameter / radius)
        return nusselt * fluid.conductivity / self.diameter


class _Transfer(NamedTuple):
    outer_diameter: Array
    hot_coefficient: Array
    cold_coefficient: Array
    overall: Array
    correction: Value


class SpiralPlate(ExchangerProblem):
    """Spiral plate exchanger between two streams, its length solved from the duty."""

    hot: Stream
    cold: Stream
    exchanger: Plates
    economics: Economics = Economics.read(
        {"capital_coefficient": 5873, "capital_exponent": 0.59, "years": 15}
        | {"electricity": 0.12 / 3.6e6, "pump_efficiency": 0.75}
    )
    service: TwoStreams

    variables = (
        Real("width", "m", 0.05, 2.3, description="Width of the plates"),
        Real("hot_gap", "m", 0.005, 0.032, description="Gap of the hot channel"),
        Real("cold_gap", "m", 0.005, 0.032, description="Gap of the cold channel"),
    )
    optional = (Real("length", "m", 5, 22),)
    quantities = (
        LENGTH,
        OUTER_DIAMETER,
        Quantity("turns", "", "Turns of each channel", "geometry"),
        Quantity("capacity_ratio", "", "C_min over C_max", "thermal"),
        *standard_quantities("hot", "cold"),
    )
    objectives: Mapping[str, str] = {"total_cost": "min", "overall_coefficient": "max"}
    sized_for_duty = True

    def prepare(self) -> None:
        service = self.service = TwoStreams(self.hot, self.cold, self.exchanger.ambient)
        self.required = service.at(service.required_duty())
        self.wall = self.exchanger.plate_thickness / self.exchanger.wall_conductivity
        self.fouling = self.hot.fouling + self.cold.fouling
        self.ranges = (*service.ranges(service.hot, "hot_"), *service.ranges(service.cold, "cold_"))
        if self.exchanger.bes_roetzel:
            source = "Bes and Roetzel"
            self.ranges += (
                Limit("turns", min=10, reason=source),
                Limit("capacity_ratio", min=0.2, reason=source),
            )

    def rate(self, design: Designs) -> Quantities:
        length = design.length if "length" in design else self._length_for_duty(design)
        state = self._state_at_length(design, length) if "length" in design else self.required
        hot, cold = self._channels(design, state)
        transfer = self._transfer(design, state, hot, cold, length)
        area = 2 * length * design.width
        hot_drop = spiral.spiral_pressure_drop(length, state.hot.fluid.density, hot.velocity)
        cold_drop = spiral.spiral_pressure_drop(length, state.cold.fluid.density, cold.velocity)
        power = hot_drop * state.hot.volume_flow + cold_drop * state.cold.volume_flow
        hot_film = Film(state.hot, hot.velocity, hot.reynolds, transfer.hot_coefficient)
        cold_film = Film(state.cold, cold.velocity, cold.reynolds, transfer.cold_coefficient)
        return {
            "length": length,
            "outer_diameter": transfer.outer_diameter,
            "turns": (transfer.outer_diameter - self.exchanger.core_diameter) / (2 * self._pitch(design)),
            "capacity_ratio": state.capacity_ratio,
            **self.service.performance(
                state, transfer.overall, area, (hot_drop, cold_drop), transfer.correction
            ),
            **hot_film.quantities("hot_", hot_drop, state.duty / area),
            **cold_film.quantities("cold_", cold_drop, state.duty / area),
            **resistance_shares(
                hot=1 / hot_film.coefficient,
                cold=1 / cold_film.coefficient,
                wall=self.wall,
                fouling=self.fouling,
            ),
            **self.economics.costs(area, power / self.economics.pump_efficiency),
        }

    def _pitch(self, design: Designs) -> Array:
        return design.hot_gap + design.cold_gap + 2 * self.exchanger.plate_thickness

    def _channels(self, design: Designs, state: State) -> tuple[_Channel, _Channel]:
        return _Channel(state.hot, design.width, design.hot_gap), _Channel(
            state.cold, design.width, design.cold_gap
        )

    def _transfer(
        self, design: Designs, state: State, hot: _Channel, cold: _Channel, length: Array
    ) -> _Transfer:
        core = self.exchanger.core_diameter
        outer_diameter = spiral.minton_diameter(length, self._pitch(design), core)
        radius = (outer_diameter + core) / 4
        hot_coefficient, cold_coefficient = hot.coefficient(radius), cold.coefficient(radius)
        overall = 1 / (1 / hot_coefficient + 1 / cold_coefficient + (self.wall + self.fouling))
        correction: Value = 1.0
        if self.exchanger.bes_roetzel:
            area = 2 * length * design.width
            ntu = overall * area / np.sqrt(state.hot.capacity * state.cold.capacity)
            channel_area = design.width * (design.hot_gap + design.cold_gap) / 2
            correction = spiral.bes_roetzel_correction(ntu, channel_area, area)
        return _Transfer(outer_diameter, hot_coefficient, cold_coefficient, overall, correction)

    def _length_for_duty(self, design: Designs) -> Array:
        state = self.required
        hot, cold = self._channels(design, state)
        length_times_overall = state.duty / state.lmtd / (2 * design.width)

        def needed(length: Array) -> Array:
            transfer = self._transfer(design, state, hot, cold, length)
            return length_times_overall / (transfer.overall * transfer.correction)

        return fixed_point(needed, np.full_like(design.width, 10))

    def _state_at_length(self, design: Designs, length: Array) -> State:
        def transferred(duty: Array) -> Array:
            state = self.service.at(duty)
            transfer = self._transfer(design, state, *self._channels(design, state), length)
            ntu = transfer.overall * transfer.correction * 2 * length * design.width / state.min_capacity
            return counterflow_effectiveness(ntu, state.capacity_ratio) * state.max_duty

        return self.service.at(fixed_point(transferred, np.full_like(length, self.required.duty)))

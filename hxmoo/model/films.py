"""The film on one side of a wall, and films in series."""

from dataclasses import dataclass

from hxmoo.model.service import Quantities
from hxmoo.model.streams import Bulk
from hxmoo.physics.arrays import Value


@dataclass(frozen=True)
class Film:
    """A stream flowing past a surface."""

    bulk: Bulk
    velocity: Value
    reynolds: Value
    coefficient: Value

    def wall_temperature(self, heat_flux: Value) -> Value:
        """The mean temperature of the wetted surface, given the flux through it."""
        return self.bulk.mean_temperature + self.bulk.flow.direction * heat_flux / self.coefficient

    def quantities(self, prefix: str, pressure_drop: Value, heat_flux: Value) -> Quantities:
        return {
            f"{prefix}coefficient": self.coefficient,
            f"{prefix}reynolds": self.reynolds,
            f"{prefix}prandtl": self.bulk.fluid.prandtl,
            f"{prefix}wall_temperature": self.wall_temperature(heat_flux),
            f"{prefix}velocity": self.velocity,
            f"{prefix}pressure_drop": pressure_drop,
        }


def resistance_shares(**resistances: Value) -> Quantities:
    """Each resistance's share of their sum, as `<name>_resistance_share`."""
    total = sum(resistances.values())
    return {f"{name}_resistance_share": resistance / total for name, resistance in resistances.items()}

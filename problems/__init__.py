"""The bundled exchanger models."""

from hxmoo.problems.counterflow import Counterflow
from hxmoo.problems.helical_coil import HelicalCoil
from hxmoo.problems.spiral_isothermal import SpiralIsothermal
from hxmoo.problems.spiral_plate import SpiralPlate

__all__ = ["Counterflow", "HelicalCoil", "SpiralIsothermal", "SpiralPlate"]

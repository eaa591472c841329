"""Quantities as people type them: read rightly, or refused with the cause."""

from hxmoo.units.quantities import Conversion, conversion, fits, parse_quantity, unit_label

__all__ = ["Conversion", "conversion", "fits", "parse_quantity", "unit_label"]

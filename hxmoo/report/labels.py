"""Names and units as they are written for a reader."""

import re

from hxmoo.model.quantities import Quantity
from hxmoo.units import unit_label

_CAPITALS = {
    word.lower(): word for word in ("NTU", "LMTD", "Reynolds", "Prandtl", "Nusselt", "Bejan", "Dean")
}


def in_words(name: str) -> str:
    """A column's name as words.

    >>> in_words("hot_reynolds")
    'Hot Reynolds'
    """
    text = " ".join(_CAPITALS.get(word, word) for word in name.split("_"))
    return text[:1].upper() + text[1:]


def typeset(unit: str) -> str:
    """A unit with its powers of length raised, as in W/m²K."""
    return re.sub(r"(?:(?<=m)|(?<=ft))[23](?!\d)", lambda power: "²³"[int(power[0]) - 2], unit_label(unit))


def labelled(quantity: Quantity) -> str:
    """A quantity's name and unit, as in "Area [m²]"."""
    return in_words(quantity.name) + (f" [{typeset(quantity.unit)}]" if quantity.unit else "")

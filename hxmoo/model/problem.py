"""The base class that turns a model and a study's choices into a pymoo problem."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, get_type_hints

import numpy as np
from numpy.typing import NDArray
from pymoo.core.problem import Problem

from hxmoo.errors import InputError, located, unknown
from hxmoo.model.inputs import Inputs
from hxmoo.model.limits import Inequalities, Limit, name_flags
from hxmoo.model.quantities import Quantity
from hxmoo.model.service import Quantities, Service
from hxmoo.model.variables import Choice, Designs, Integer, Variable
from hxmoo.physics.arrays import Array

CHOICES = ("variables", "objectives", "limits", "validity")
STANDING = ("feasible", "violated_limits", "active_limits", "out_of_range")
"""The columns that `assess` adds to the quantities."""
CHUNK = 16_384
"""Designs rated at once: few enough to stay in the processor's cache, and to bound the memory."""
ACTIVE = 1e-4
"""How near its bound, relative to it, a design is held back by it."""
UNRATED = 1e12
"""What pymoo sees in place of an objective that is not a number. Such a design is always infeasible."""


class ExchangerProblem(Problem):
    """An exchanger model as a pymoo `Problem`.

    A model declares its input tables (attributes annotated with an `Inputs` class, whose value, if any, holds
    their defaults) and the attributes below, and implements `rate`. It takes its tables by keyword, as
    objects or dicts, in SI or as text with units, and `variables`, `objectives`, `limits` and `validity` as
    a study gives them.
    """

    variables: tuple[Variable, ...] = ()
    optional: tuple[Variable, ...] = ()
    """Quantities that the model works out, unless a table of designs gives them."""
    quantities: tuple[Quantity, ...] = ()
    objectives: Mapping[str, str] = {}
    limits: tuple[Limit, ...] = ()
    """Defaults, which a study may replace."""
    requirements: tuple[Limit, ...] = ()
    """Limits that no study can lift: beyond them a design cannot be built."""
    ranges: tuple[Limit, ...] = ()
    """Where the correlations hold."""
    service: Service | None = None
    sized_for_duty = False
    """Whether `rate` solves for a size that meets the duty, so that a search needs no constraint for it."""

    def prepare(self) -> None:
        """Work out what is the same for all designs, and adapt the declarations above to the inputs."""

    def rate(self, design: Designs) -> Quantities:
        """Every declared quantity, as an array over the designs or as one number for all."""
        raise NotImplementedError

    def __init__(
        self,
        *,
        variables: Mapping[str, Any] | None = None,
        objectives: Mapping[str, str] | None = None,
        limits: Mapping[str, Any] | None = None,
        validity: str = "report",
        from_file: bool = False,
        **tables: Any,
    ) -> None:
        self.inputs = self._read_tables(tables, from_file)
        for name, table in self.inputs.items():
            setattr(self, name, table)
        self.prepare()
        currency = next((table.currency for table in self.inputs.values() if hasattr(table, "currency")), "")
        self.declared = {variable.name: variable for variable in self.variables}
        self.glossary = {name: variable.quantity for name, variable in self.declared.items()}
        for quantity in self.quantities:
            self.glossary.setdefault(
                quantity.name, replace(quantity, unit=quantity.unit.format(currency=currency))
            )
        self._choose_variables(variables, from_file)
        self._choose_objectives(objectives)
        self._choose_limits(limits, validity, from_file)

        self.searched = [variable for variable in self.variables if variable.ends[0] < variable.ends[1]]
        self.discrete = np.array([isinstance(each, Integer | Choice) for each in self.searched], dtype=bool)
        low, high = np.array([each.encoded_ends for each in self.searched], dtype=float).reshape(-1, 2).T
        # The last constraint is that the design could be rated at all.
        constraints = len(self.constraints.bounds) + 1
        super().__init__(
            n_var=len(low), n_obj=len(self.objectives), n_ieq_constr=constraints, xl=low, xu=high
        )

    @classmethod
    def tables(cls) -> dict[str, type[Inputs]]:
        """The model's input tables, by name."""
        hints = get_type_hints(cls).items()
        return {name: kind for name, kind in hints if isinstance(kind, type) and issubclass(kind, Inputs)}

    def _read_tables(self, given: Mapping[str, Any], from_file: bool) -> dict[str, Inputs]:
        kinds = self.tables()
        for name in given.keys() - kinds:
            raise InputError(unknown("table", name, [*kinds, *CHOICES]), name)
        tables = {}
        for name, kind in kinds.items():
            table, defaults = given.get(name, {}), getattr(type(self), name, None)
            if isinstance(table, Inputs) and not isinstance(table, kind):
                table = table.table()
            if defaults is not None and isinstance(table, Mapping):
                table = defaults.table() | dict(table)
            with located(name):
                tables[name] = kind.read(table, from_file)
        return tables

    def _choose_variables(self, given: object, from_file: bool) -> None:
        chosen = dict(self.declared)
        for name, value in _named("variables", given, "variable", self.declared):
            with located(f"variables.{name}"):
                chosen[name] = self.declared[name].narrowed(value, from_file)
        self.variables = tuple(chosen.values())

    def _choose_objectives(self, given: object) -> None:
        self.objectives = dict(
            _named("objectives", self.objectives if given is None else given, "quantity", self.glossary)
        )
        if not self.objectives:
            raise InputError('needs at least one quantity, as in `area = "min"`', "objectives")
        for name, sense in self.objectives.items():
            if sense not in ("min", "max"):
                raise InputError(f'must be "min" or "max", not {sense!r:.40}', f"objectives.{name}")
        self.signs = np.array([1.0 if sense == "min" else -1.0 for sense in self.objectives.values()])
        self.log_scale = np.array([self.glossary[name].log for name in self.objectives])
        self._objective_rows = [list(self.glossary).index(name) for name in self.objectives]

    def _choose_limits(self, given: object, validity: str, from_file: bool) -> None:
        if validity not in ("report", "enforce"):
            raise InputError(f'must be "report" or "enforce", not {validity!r:.40}', "validity")
        chosen = {limit.quantity: limit for limit in self.limits}
        for name, value in _named("limits", given, "quantity", self.glossary):
            with located(f"limits.{name}"):
                chosen[name] = Limit.read(self.glossary[name], value, from_file)
        self.limits, self.validity = tuple(chosen.values()), validity
        binding = [*self.limits, *self.requirements, *(self.ranges if validity == "enforce" else ())]
        of_service = [*self.service.single_phase()] if self.service else []
        if self.service and self.service.duty:
            of_service.append(Limit("duty_margin", min=0, reason="required duty"))
        of_service = [limit for limit in of_service if limit.quantity in self.glossary]
        self.constraints = Inequalities(
            binding if self.sized_for_duty else binding + of_service, self.glossary
        )
        self.checks = Inequalities(binding + of_service, self.glossary)
        self.valid_ranges = Inequalities(self.ranges, self.glossary)

    def decode(self, X: Array) -> Designs:
        """The designs in pymoo's matrix, with their fixed variables."""
        columns = dict(
            zip((each.name for each in self.searched), np.array(X.T, float, order="C"), strict=True)
        )
        return Designs(
            (
                each.name,
                each.decode(columns[each.name]) if each.name in columns else np.full(len(X), each.ends[0]),
            )
            for each in self.variables
        )

    def encode(self, designs: Mapping[str, Array]) -> Array:
        """pymoo's matrix for these designs."""
        return np.column_stack([each.encode(np.asarray(designs[each.name], float)) for each in self.searched])

    def _rated(self, designs: Designs) -> Array:
        """A row for each name in the glossary, and a column for each design."""
        with np.errstate(all="ignore"):
            results = self.rate(designs) | designs
        rated = np.empty((len(self.glossary), len(next(iter(designs.values())))))
        if results.keys() != self.glossary.keys():
            names = ", ".join(sorted(results.keys() ^ self.glossary.keys()))
            raise InputError(
                f"`rate` must return exactly the declared quantities, and differs in {names}", self.name()
            )
        for row, name in enumerate(self.glossary):
            rated[row] = results[name]
        return rated

    def _evaluate(self, x: Array, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        objectives, constraints = np.empty((len(x), self.n_obj)), np.empty((len(x), self.n_ieq_constr))
        for start in range(0, len(x), CHUNK):
            rows = slice(start, start + CHUNK)
            rated = self._rated(self.decode(x[rows]))
            objectives[rows] = rated[self._objective_rows].T * self.signs
            constraints[rows, :-1] = self.constraints.excess(rated).T
            constraints[rows, -1] = -1
            finite = np.isfinite(rated)
            if not finite.all():
                constraints[rows, -1] = np.where(finite.all(axis=0), -1, 2 - finite.mean(axis=0))
                np.nan_to_num(objectives[rows], copy=False, nan=UNRATED, posinf=UNRATED, neginf=UNRATED)
                np.nan_to_num(constraints[rows], copy=False, nan=1, posinf=UNRATED, neginf=-1)
        out["F"], out["G"] = objectives, constraints

    def assess(self, designs: Mapping[str, Any]) -> dict[str, NDArray[Any]]:
        """Every variable and quantity of these designs, and how they stand against the limits and ranges.

        Values are taken as given, inside the bounds or not. A fixed variable may be left out.
        """
        fixed = {each.name: each.ends[0] for each in self.variables if each not in self.searched}
        names = [*self.declared, *(each.name for each in self.optional if each.name in designs)]
        for name in set(names) - {*designs, *fixed}:
            raise InputError(
                f"is missing; a design needs {', '.join(each.name for each in self.searched)}", name
            )
        given = np.broadcast_arrays(
            *(np.array((fixed | dict(designs))[name], float, ndmin=1) for name in names)
        )
        rated = np.empty((len(self.glossary), len(given[0])))
        for start in range(0, len(given[0]), CHUNK):
            rows = slice(start, start + CHUNK)
            rated[:, rows] = self._rated(
                Designs(zip(names, (each[rows].copy() for each in given), strict=True))
            )
        values = dict(zip(self.glossary, rated, strict=True))
        columns: dict[str, NDArray[Any]] = {}
        for name in dict.fromkeys([*self.declared, *self.objectives, *self.glossary]):
            is_count = self.glossary[name].whole and bool((np.abs(values[name]) < 2**53).all())
            columns[name] = np.rint(values[name]).astype(int) if is_count else values[name]
        return columns | self._standing(rated, values)

    def _standing(self, rated: Array, values: Mapping[str, Array]) -> dict[str, NDArray[Any]]:
        broken = np.vstack([self.checks.excess(rated) > 0, ~np.isfinite(rated).all(axis=0)])
        active = list(np.abs(self.constraints.excess(rated)) <= ACTIVE)
        names = [bound.name for bound in self.constraints.bounds]
        for variable in self.searched:
            if not getattr(self.declared[variable.name], "closed", False):
                low, high = variable.ends
                active += [np.abs(values[variable.name] - end) <= 1e-6 * (high - low) for end in (low, high)]
                names += [f"{variable.name} min", f"{variable.name} max"]
        return {
            "feasible": np.asarray(~broken.any(axis=0)),
            "violated_limits": name_flags(
                broken, [*(each.breach for each in self.checks.bounds), "cannot be rated"]
            ),
            "active_limits": name_flags(np.array(active, bool).reshape(len(names), rated.shape[1]), names),
            "out_of_range": name_flags(
                self.valid_ranges.excess(rated) > 0, [bound.breach for bound in self.valid_ranges.bounds]
            ),
        }


def _named(table: str, given: object, kind: str, known: Mapping[str, object]) -> Iterator[tuple[str, Any]]:
    """The items of one of a study's tables of choices, each of which must name something known."""
    if not isinstance(given, Mapping | None):
        raise InputError(f"must be a table with a key for each {kind}, not {given!r:.80}", table)
    for name, value in (given or {}).items():
        if name not in known:
            raise InputError(unknown(kind, str(name), known), f"{table}.{name}")
        yield name, value

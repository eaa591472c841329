"""A pymoo algorithm that keeps its population in arrays."""

import time
from functools import cached_property
from typing import Any

import moocore
import numpy as np
from pymoo.core.algorithm import Algorithm
from pymoo.core.evaluator import Evaluator
from pymoo.core.individual import Individual
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.util.display.multi import MultiObjectiveOutput
from pymoo.util.display.single import SingleObjectiveOutput

from hxmoo.physics.arrays import Array
from hxmoo.search.fronts import Indices, Mask, log_scaled, sorted_front, thin
from hxmoo.search.problem import Designs, whole_numbers


class ArrayAlgorithm(Algorithm):
    """Keeps the best of all that `propose` offers. As it stands, it is a random search.

    `designs` is the population: first the `front_size` best, sorted by the first objective, then the rest
    from better to worse. pymoo's `pop`, `opt` and `off` are built from the arrays when they are read.
    """

    designs: Designs
    newest: Designs
    front_size: int
    is_initialized: bool

    def __init__(self, pop_size: int = 100) -> None:
        super().__init__()
        self.pop_size = pop_size

    def _setup(self, problem: Problem, **kwargs: Any) -> None:
        self.whole = whole_numbers(problem)
        self.log_scale: Mask | None = getattr(problem, "log_scale", None)
        if self.display.output is None:
            self.display.output = SingleObjectiveOutput() if problem.n_obj == 1 else MultiObjectiveOutput()

    def propose(self) -> Array:
        """The next designs to evaluate, before they are clipped and rounded."""
        # Half a step beyond the bounds gives the first and last whole numbers their fair share.
        low, high = self.problem.xl - self.whole / 2, self.problem.xu + self.whole / 2
        return np.asarray(self.random_state.uniform(low, high, (self.pop_size, self.problem.n_var)))

    def next(self) -> None:
        if type(self.evaluator) is not Evaluator or self.evaluator.callback or self.archive is not None:
            super().next()  # these need a Population of every generation
            return
        if not self.is_initialized:
            self.start_time, self.n_iter = time.time(), 1
        X = self._candidates()
        self.evaluator.n_eval += len(X)
        self._absorb(Designs.evaluated(self.problem, X, algorithm=self))
        self.is_initialized = True
        self._post_advance()
        if not self.has_next():
            self.finalize()

    def _candidates(self) -> Array:
        X = np.minimum(np.maximum(self.propose(), self.problem.xl), self.problem.xu)
        return np.asarray(np.rint(X, out=X, where=self.whole))

    def _absorb(self, newest: Designs) -> None:
        designs = self.designs + newest if self.is_initialized else newest
        rows, self.front_size = survivors(designs, self.pop_size, self.log_scale, self.whole)
        self.designs, self.newest = designs[rows], newest

    def _infill(self) -> Population:
        return Population.new(X=self._candidates())

    def _advance(self, infills: Population, **kwargs: Any) -> None:
        self._absorb(Designs.of(*infills.get("X", "F", "G", "H")))

    _initialize_infill = _infill
    _initialize_advance = _advance

    def _set_optimum(self) -> None:
        for stale in ("pop", "opt", "off"):
            self.__dict__.pop(stale, None)

    @cached_property
    def pop(self) -> Population:
        return _population(self.designs)

    @cached_property
    def opt(self) -> Population:
        return self.pop[: self.front_size]

    @cached_property
    def off(self) -> Population:
        return _population(self.newest)


def survivors(designs: Designs, size: int, log_scale: Mask | None, whole: Mask) -> tuple[Indices, int]:
    """The rows of the `size` designs to keep, and how many of them are the best.

    The front comes first. Any room left goes to feasible designs by rank, and to the others by violation.
    """
    (feasible,) = (designs.violation == 0).nonzero()
    F = log_scaled(designs.F[feasible], log_scale)
    leading = sorted_front(F)
    front = feasible[leading[thin(F.take(leading, axis=0), size)]]
    if len(front) == size:
        return front, size
    rank = np.zeros(len(designs))
    if len(feasible) and F.shape[1] > 1:
        rank[feasible] = moocore.pareto_rank(F)
    rank[front] = -1
    order = np.lexsort((designs.F[:, 0], rank, designs.violation))
    # Each set of whole numbers takes its turn, since it may have an optimum of its own that takes time to
    # reach. Where there are none, this only puts copies last.
    turn = _turns(designs.X[order][:, whole] if whole.any() else designs.X[order])
    turn[: len(front)] = 0
    return order[turn.argsort(kind="stable")[:size]], max(len(front), 1)


def _turns(rows: Array) -> Indices:
    """How many equal rows come before each row."""
    # With these weights, no two different rows of whole numbers share a key.
    keys = (rows * np.sin(np.arange(1, rows.shape[1] + 1))).sum(axis=1)
    order = keys.argsort(kind="stable")
    keys, turns = keys[order], np.empty(len(rows), dtype=np.intp)
    turns[order] = np.arange(len(keys)) - keys.searchsorted(keys)
    return turns


def _population(designs: Designs) -> Population:
    individuals = [
        Individual(X=x, F=f, G=g, H=h, CV=violation, evaluated={"F", "G", "H"})
        for x, f, g, h, violation in zip(
            designs.X, designs.F, designs.G, designs.H, designs.violation[:, None], strict=True
        )
    ]
    return Population(individuals)

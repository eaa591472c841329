"""The tuned search: differential steps between neighbours on the front."""

import numpy as np

from hxmoo.physics.arrays import Array
from hxmoo.search.array_algorithm import ArrayAlgorithm


class TunedSearch(ArrayAlgorithm):
    """Differential evolution that takes most of its steps from designs that are close on the front."""

    def __init__(self, pop_size: int = 100, neighbours: int = 10, crossover_rate: float = 0.9) -> None:
        super().__init__(pop_size)
        self.neighbours, self.crossover_rate = neighbours, crossover_rate

    def propose(self) -> Array:
        if not self.is_initialized:
            return super().propose()
        random, X = self.random_state, self.designs.X
        size, variables = X.shape
        reach = np.where(random.random(size) < 0.8, self.neighbours, size)
        first, second = (np.arange(size) + (reach * random.uniform(-1, 1, (2, size))).astype(int)) % size
        step = random.uniform(0.3, 1, (size, 1)) * (X[first] - X[second])
        step *= random.random(X.shape) < self.crossover_rate
        mutated = random.random(X.shape) < 0.2 / variables
        span = self.problem.xu - self.problem.xl + 4 * self.whole
        return np.asarray(X + step + mutated * span * 0.1 * random.standard_normal(X.shape))

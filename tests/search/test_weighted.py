import numpy as np
import pytest
from pymoo.core.problem import Problem
from pymoo.optimize import minimize
from pymoo.problems import get_problem

from hxmoo.search.algorithms import get_algorithm


class Parabolas(Problem):
    """Each objective spans one unit over the front, 0 <= x <= 1, so the best x is the share of loss."""

    def __init__(self, units=(1, 1)):
        super().__init__(n_var=1, n_obj=2, xl=-2, xu=10)
        self.units, self.objectives = units, {"cost": "min", "loss": "min"}

    def _evaluate(self, x, out):
        out["F"] = np.hstack([7 + x**2, (1 - x) ** 2]) * self.units


@pytest.mark.parametrize(("seed", "units"), [(1, (1, 1)), (2, (1e6, 1)), (3, (1e-3, 1e4))])
def test_the_weighted_optimum_depends_on_neither_units_nor_seed(seed, units):
    algorithm = get_algorithm("ga", 30, weights={"loss": 3, "cost": 1})
    result = minimize(Parabolas(units), algorithm, ("n_eval", 1800), seed=seed)
    assert result.X.tolist() == [[pytest.approx(0.75, abs=0.01)]]


def test_under_another_termination_the_survey_is_counted_too():
    algorithm = get_algorithm("ga", 10, weights={"loss": 1, "cost": 1})
    assert minimize(Parabolas(), algorithm, ("n_gen", 5), seed=1).algorithm.evaluator.n_eval == (50 + 4) * 10


def test_one_objective_needs_no_weights():
    result = minimize(get_problem("sphere", n_var=2), get_algorithm("ga", 20), ("n_eval", 600), seed=1)
    assert result.X.tolist() == pytest.approx([0.5, 0.5], abs=0.01)

"""The solvers that speed.py compares. Each takes a problem, a budget and a seed, and returns a front."""

import numpy as np
import pygmo
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import ElementwiseProblem
from pymoo.optimize import minimize

from hxmoo.search.algorithms import get_algorithm

POPULATION = 100
PENALTY = 1e12


def ours(problem, evaluations, seed, population=POPULATION):
    return _front(problem, get_algorithm("auto", population), evaluations, seed)


def stock(problem, evaluations, seed):
    return _front(problem, NSGA2(POPULATION), evaluations, seed)


def one_at_a_time(problem, evaluations, seed):
    return stock(_Elementwise(problem), evaluations, seed)


def pagmo(problem, evaluations, seed):
    """pygmo's NSGA-II with batch evaluation, and the crossover and mutation settings of pymoo's."""
    generations, mutation = evaluations // POPULATION - 1, min(0.5, 1 / problem.n_var)
    nsga2 = pygmo.nsga2(generations, cr=0.9, eta_c=15, m=mutation, eta_m=20, seed=seed)
    batches = pygmo.bfe(pygmo.member_bfe())
    nsga2.set_bfe(batches)
    start = pygmo.population(_Penalised(problem), POPULATION, b=batches, seed=seed)
    F = pygmo.algorithm(nsga2).evolve(start).get_f()
    return F[F[:, 0] < PENALTY]


def _front(problem, algorithm, evaluations, seed):
    F = minimize(problem, algorithm, ("n_eval", evaluations), seed=seed).F
    return np.empty((0, problem.n_obj)) if F is None else np.atleast_2d(F)


class _Elementwise(ElementwiseProblem):
    """A problem as pymoo's tutorials write it."""

    def __init__(self, problem):
        sizes = {name: getattr(problem, name) for name in ("n_var", "n_obj", "n_ieq_constr", "xl", "xu")}
        super().__init__(**sizes)
        self.problem = problem

    def _evaluate(self, x, out):
        out["F"], out["G"] = self.problem.evaluate(x, return_values_of=["F", "G"])


class _Penalised:
    """A problem for pygmo, whose NSGA-II has no constraints: any feasible design beats any other."""

    def __init__(self, problem):
        self.problem = problem

    def __deepcopy__(self, memo):
        return self  # pygmo copies its problem often, which should not count against it

    def get_bounds(self):
        return self.problem.xl, self.problem.xu

    def get_nobj(self):
        return self.problem.n_obj

    def batch_fitness(self, flat):
        F, G = self.problem.evaluate(flat.reshape(-1, self.problem.n_var), return_values_of=["F", "G"])
        violation = np.maximum(G, 0).sum(axis=1, keepdims=True)
        return np.where(violation > 0, PENALTY * (1 + violation), F).ravel()

    fitness = batch_fitness

"""Refinement: from a cloud of designs near the front to evenly spaced designs on it."""

import numpy as np
from pymoo.core.problem import Problem

from hxmoo.physics.arrays import Array
from hxmoo.search.fronts import normalised
from hxmoo.search.refine_local import Goals, descend
from hxmoo.search.refine_space import Rated, Space
from hxmoo.search.refine_spacing import evenly, segment_lengths, stations


def refine(problem: Problem, X: Array, size: int, *, spread: bool) -> tuple[Array, Array, int]:
    """Move designs onto the true front. Gives up to `size` of them, their objectives and the evaluations."""
    space = Space(problem)
    given = space.rate(np.asarray(X, dtype=float))
    front = given.front()
    if len(given) and not len(front):
        space.scale_to(given.F, least=1)
        front = descend(space, given, Goals.holding(np.full_like(given.F, np.inf), 0)).front()
    if not len(front):
        return front.X, front.F, space.evaluations
    space.scale_to(front.F, least=1e-3)
    front = (_settled(space, front) + front).front()
    gap = None
    if spread:
        count = problem.n_obj
        goals = Goals(np.arange(count), np.full((count, count), np.inf))
        front = (_settled(space, descend(space, front[front.F.argmin(axis=0)], goals)) + front).front()
        for _ in range(2):
            if count != 2 or len(front) < 2:
                break
            space.scale_to(front.F, least=1e-3)
            scores = space.scores(front.F)
            lengths = segment_lengths(scores)
            places = stations(lengths, size, np.inf if gap is None else gap)
            gap = gap or 1.5 * lengths.sum() / max(size - 1, 1)
            before = np.minimum(places.astype(np.intp), len(lengths) - 1)
            share = (places - before)[:, None]
            targets = space.objectives(scores[before] + share * (scores[before + 1] - scores[before]))
            objective = np.abs(np.diff(normalised(scores), axis=0))[before].argmin(axis=1)
            near = before + (share[:, 0] > 0.5)
            position = space.position(front.X)
            steps = position[before] + share * (position[before + 1] - position[before]) - position[near]
            start = space.rate(space.moved(front.X[near], steps))
            found = descend(space, start, Goals.holding(targets, objective)).front()
            front = (front + _settled(space, found)).front()
    front = front[evenly(space.scores(front.F), size, gap)]
    return front.X, front.F, space.evaluations


def _settled(space: Space, designs: Rated) -> Rated:
    for objective in range(designs.F.shape[1]):
        designs = descend(space, designs, Goals.holding(designs.F, objective))
    return designs

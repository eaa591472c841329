"""The tuned search's fronts, untimed, beside those of an earlier release and of NSGA-II.

python benchmarks/fronts.py ITS_PYTHON
"""

import argparse
import io
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from printing import print_table

from hxmoo.analysis.indicators import hypervolume
from hxmoo.search.fronts import distinct_front

PROBLEMS = ("bnh", "tnk", "osy", "welded_beam", "zdt1", "dtlz2", "mw3", "spiral-plate-slurry")
PROBLEMS += ("shell-and-tube-kerosene", "shell-and-tube-water", "steam-heater-fuel-oil")
FIRST_SEED = 1001
"""The search was tuned on lower ones."""
SEARCH = """
import sys, numpy, hxmoo
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from pymoo.problems import get_problem

name, kind, *seeds = sys.argv[1:]
problem = (hxmoo.get_problem if "-" in name else get_problem)(name)
algorithm = NSGA2(100) if kind == "stock" else hxmoo.get_algorithm("auto", 100)
runs = [minimize(problem, algorithm, ("n_eval", 20_000), seed=int(seed)).F for seed in seeds]
numpy.savez(sys.stdout.buffer, *(numpy.empty((0, problem.n_obj)) if F is None else F for F in runs))
"""


def fronts(python, kind, name, seeds):
    with tempfile.TemporaryDirectory() as away_from_the_checkout:
        command = [python, "-c", SEARCH, name, kind, *map(str, seeds)]
        saved = subprocess.check_output(command, cwd=away_from_the_checkout)
    return list(np.load(io.BytesIO(saved)).values())


def pooled(fronts):
    F = np.vstack(fronts)
    return F[distinct_front(F)]


def share(F, reference, log_scale=None):
    return hypervolume(F, reference, log_scale) / hypervolume(reference, reference, log_scale)


def row(name, released, seeds):
    """Hypervolume as a share of that of all runs pooled: the median, the lowest tenth and the worst."""
    contenders = (sys.executable, "tuned"), (released, "tuned"), (sys.executable, "stock")
    runs = [fronts(python, kind, name, seeds) for python, kind in contenders]
    best = pooled([F for each in runs for F in each])
    shares = [[share(F, best) for F in each] for each in runs]
    return f"`{name}`", *(f"{figure:.4f}" for figure in np.quantile(shares, [0.5, 0.1, 0], axis=1).ravel())


def table(released, seeds):
    figures = "Median", "Lowest tenth", "Worst"
    yield "Problem", *(each for figure in figures for each in (f"{figure}: now", "release", "stock"))
    with ThreadPoolExecutor(2) as pool:
        yield from pool.map(lambda name: row(name, released, seeds), PROBLEMS)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("released", type=Path, help="the Python that has the earlier release")
    parser.add_argument("--seeds", type=int, default=50)
    arguments = parser.parse_args()
    print_table(table(arguments.released.absolute(), range(FIRST_SEED, FIRST_SEED + arguments.seeds)))


if __name__ == "__main__":
    main()

"""Multi-objective optimisation of heat exchangers, on pymoo."""

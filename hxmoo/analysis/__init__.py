"""Functions of a front: indicators, statistics, choosing a design."""

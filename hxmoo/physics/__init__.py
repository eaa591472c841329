"""Correlations and balances as pure NumPy functions, in SI."""

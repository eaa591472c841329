"""Algorithms by name, the tuned search and refinement."""

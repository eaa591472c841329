"""Plots, the datasheet and the HTML report."""

"""Figures: pure functions from results to plain Plotly dictionaries."""

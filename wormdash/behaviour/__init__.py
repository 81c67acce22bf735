"""Measures of tracks, simulated or real."""

"""Plate counts in; CSV, JSON and WCON out."""

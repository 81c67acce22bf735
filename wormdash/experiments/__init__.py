"""Descriptions of experiments, and the results of running them."""

"""The measures applied to an experiment: its simulated worms, and tracks that stand beside them."""

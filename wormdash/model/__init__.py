"""The worm: parameters, strains and the resting state."""

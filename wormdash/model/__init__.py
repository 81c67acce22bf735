"""The biology: parameters, strains, plates and the resting state."""

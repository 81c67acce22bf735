"""The cache, slices of work, and the limits on both."""

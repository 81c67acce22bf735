"""The versions that exports and cache keys name."""

__version__ = "1.2.0"

# Raise this with any change that gives a seed other paths or other numbers.
ENGINE_VERSION = "1"

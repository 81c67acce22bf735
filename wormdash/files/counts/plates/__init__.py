"""The rows of a table to measured plates, once its columns have their roles."""

"""The compiled simulation, and the threads and clusters that run it."""

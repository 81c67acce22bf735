from hypothesis import HealthCheck, settings

# The same examples on every run, and no verdict that hangs on the machine's speed.
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

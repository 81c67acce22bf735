"""How far the kernel is from the naive twin, in standard errors. Benchmarks use this too."""

import numpy as np

import wormdash as wd
from tests import naive
from wormdash.engine.worms import places
from wormdash.experiments.assay import setup_of
from wormdash.model.strains import MUTANTS

# Halving zero changes nothing, so these two move by about what the DAG mutants do.
_ZEROS = {"alpha_dag": (-0.005, 0.005), "theta": (-5, 5)}
LIFELIKE = MUTANTS["lifelike"].changes
NO_SIGNAL = ("lifelike+pkg-lf", "lifelike+pkg-gf", "lifelike+beta_glu=0+alpha_glu=0+alpha_delta=0")
EDITS = [
    (name, edited)
    for name, value in naive.VALUES.items()
    if not name.startswith("steer")
    for edited in _ZEROS.get(name, (value * 0.5, value * 1.5))
]


def _measures(x, y, salt):
    in_circle = [np.hypot(x - 3, y) <= 1.05, np.hypot(x + 3, y) <= 1.05, np.hypot(x, y) <= 1]
    return np.array([x, np.hypot(x, y), salt, *in_circle])


def as_grid(gradient):
    """The twin solves no diffusion; tests/plates checks the field that it is handed."""
    return wd.Assay(gradient=gradient).field.salt(*np.meshgrid(*[np.linspace(-5, 5, 101)] * 2))


def twin_ends(edits, cultivation, gradient="two-spot", worms=150, duration=600, trap=0.0):
    rng, p = np.random.default_rng(7), naive.parameters(**edits)
    known = gradient in naive.GRADIENTS
    shape = naive.GRADIENTS.index(gradient) if known else naive.GRID
    grid = naive.NO_GRID if known else as_grid(gradient)
    ends = naive.crawl(p, float(cultivation), shape, worms, duration, trap, rng, grid)
    return _measures(*ends.T)


def kernel_ends(edits, cultivation, gradient="two-spot", worms=150, duration=600, trap=0.0):
    """With ten times the worms."""
    strain = "+".join(["wt", *(f"{name}={value}" for name, value in edits.items())])
    assay = wd.Assay(strain=strain, cultivation=cultivation, gradient=gradient, duration=duration)
    end = places(setup_of(assay.replace(trap_radius=trap)), range(10 * worms))
    return _measures(end.x[:, 0], end.y[:, 0], end.salt[:, 0])


def apart(twin, ours):
    """For the mean x, distance and salt at the end, and the fraction in each circle."""
    worms, pooled = twin.shape[1], np.hstack([twin, ours]).std(axis=1)
    # A fraction near 0 is far from normal, so its spread is taken as at least that of 5 worms.
    floor = np.array([1e-9, 1e-9, 1e-4, *[np.sqrt(5 / worms)] * 3])
    error = np.maximum(pooled, floor) * np.sqrt(1.1 / worms)
    return (ours.mean(axis=1) - twin.mean(axis=1)) / error


def z_scores(*case, **options):
    return apart(twin_ends(*case, **options), kernel_ends(*case, **options))

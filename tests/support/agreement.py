"""How far the kernel is from the naive twin, in standard errors. Benchmarks use this too."""

import numpy as np

import wormdash as wd
from tests import naive
from wormdash.engine.worms import crawl
from wormdash.experiments.assay import setup_of

# Halving zero changes nothing, so these two move by about what the DAG mutants do.
_ZEROS = {"alpha_dag": (-0.005, 0.005), "theta": (-5, 5)}
EDITS = [
    (name, edited)
    for name, value in naive.VALUES.items()
    for edited in _ZEROS.get(name, (value * 0.5, value * 1.5))
]


def _measures(x, y, salt):
    in_circle = [np.hypot(x - 3, y) <= 1.05, np.hypot(x + 3, y) <= 1.05, np.hypot(x, y) <= 1]
    return np.array([x, np.hypot(x, y), salt, *in_circle])


def twin_ends(edits, cultivation, gradient="two-spot", worms=150, duration=600, trap=0.0):
    rng, shape = np.random.default_rng(7), naive.GRADIENTS.index(gradient)
    p = naive.parameters(**edits)
    return _measures(*naive.crawl(p, float(cultivation), shape, worms, duration, trap, rng).T)


def kernel_ends(edits, cultivation, gradient="two-spot", worms=150, duration=600, trap=0.0):
    """With ten times the worms."""
    strain = "+".join(["wt", *(f"{name}={value}" for name, value in edits.items())])
    assay = wd.Assay(strain=strain, cultivation=cultivation, gradient=gradient, duration=duration)
    end = crawl(setup_of(assay.replace(trap_radius=trap)), range(10 * worms))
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

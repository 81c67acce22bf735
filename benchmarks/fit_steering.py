"""Fit the steering of `lifelike` to measured curving rates. Run: python -m benchmarks.fit_steering

The criterion, fixed before any fit was run:

- Simulated worms are filmed at 1 frame a second under the tracking method, and go through the
  detector. Only the measured 25 and 100 mM curves are used, and no index is looked at.
- The miss is the root mean square difference over the bins. The source has no error bars, so each
  bin weighs as much as the share of path that a worm without steering leaves in it: a bin that
  worms seldom visit is poorly measured. The two curves weigh the same.
- `steer_half` stays at its default unless freeing it cuts the miss by a third.
- The result is rounded to 0.5 °/mm.

The other fits that are printed show how much those choices matter. None of them is used.
"""

from collections.abc import Mapping
from functools import cache

import numpy as np

from benchmarks.report import finish, report
from wormdash.behaviour import Curve, Curves, curves_of, detect
from wormdash.behaviour.description import Behaviour
from wormdash.behaviour.measured_curving import FITTED, measured_curving
from wormdash.behaviour.simulated_tracks import batches_of, observe_all, tracks_of
from wormdash.behaviour.sums import CURVING_BINS, WALL_MARGIN
from wormdash.engine.worms import crawl
from wormdash.experiments.assay import setup_of
from wormdash.model.strains import MUTANTS

FITTING = Behaviour(method="tracking", plates=24, seed=1)
CHECKING = FITTING.replace(seed=2)  # worms that the fit has not seen
BINS = CURVING_BINS.centres
UNSTEERED = "omega_high=0.06"
START = {"steer_high": 8.0, "steer_low": -13.5}
# Wide enough for a difference to stand clear of the sampling noise.
NUDGES = {"steer_high": 2.0, "steer_low": -2.0, "steer_half": 0.02}
ROUNDS = 4


@cache
def curves(strain: str, salt: float, how: Behaviour = FITTING) -> Curves:
    ((_, observed),) = observe_all(how.replace(strain=strain, cultivation=salt))
    return curves_of(observed.sums)


def by_bin(curve: Curve, column: str, empty: float = np.nan) -> np.ndarray:
    found = dict(zip(curve.bin, getattr(curve, column), strict=True))
    return np.array([found.get(centre, empty) for centre in BINS])


def measured(salt: float) -> np.ndarray:
    return np.array([measured_curving()[salt][centre] for centre in BINS])


def path_shares(salt: float) -> np.ndarray:
    path = by_bin(curves(UNSTEERED, salt).curving, "weight", 0)
    return path / path.sum()


def misses(values: Mapping[str, float], weights: np.ndarray) -> np.ndarray:
    """Their squares add up to the square of the criterion. An empty bin counts as no curving."""
    strain = "+".join([UNSTEERED, *(f"{name}={value:.4g}" for name, value in values.items())])
    model = [by_bin(curves(strain, salt).curving, "value", 0) for salt in FITTED]
    wanted = [measured(salt) for salt in FITTED]
    return (np.subtract(model, wanted) * np.sqrt(weights / weights.sum())).ravel()


def fitted(what: str, start: dict[str, float], weights: np.ndarray) -> tuple[dict, float]:
    """Gauss-Newton: the curves are nearly straight functions of the parameters."""
    values = start
    for _ in range(ROUNDS):
        here = misses(values, weights)
        nudged = (values | {name: values[name] + NUDGES[name]} for name in values)
        slopes = np.column_stack([misses(each, weights) - here for each in nudged])
        moves = np.clip(np.linalg.lstsq(slopes, -here)[0], -2, 2)
        values = {k: v + m * NUDGES[k] for (k, v), m in zip(values.items(), moves, strict=True)}
        if "steer_half" in values:
            values["steer_half"] = max(values["steer_half"], 0.01)
    miss = float(np.linalg.norm(misses(values, weights)))
    shown = ", ".join(f"{name} {value:.3g}" for name, value in values.items())
    print(f"{what}: {shown}; miss {miss:.2f} °/mm", flush=True)
    return values, miss


def fit() -> None:
    weights = np.array([path_shares(salt) for salt in FITTED])
    print(f"Without steering: miss {np.linalg.norm(misses({}, weights)):.2f} °/mm")
    best, miss = fitted("The fit", START, weights)
    freed = fitted("With steer_half free", best | {"steer_half": 0.08}, weights)[1]
    fitted("With all bins weighed equally", best, np.ones_like(weights))
    report("What freeing steer_half takes off the miss", 100 * (1 - freed / miss), "%", most=33.3)
    for name, value in best.items():
        apart = abs(MUTANTS["lifelike"].changes[name] - value)
        report(f"{name} of lifelike, from the fit", apart, "°/mm", most=0.25)


def show(what: str, values: np.ndarray) -> None:
    print(f"{what:<44}" + "".join(f"{value:>+z7.1f}" for value in values), flush=True)


def plain_curving(salt: float) -> np.ndarray:
    """The field's definition with none of wormdash's corrections: whole 2 mm stretches, against
    the gradient to the left of the heading at their middle."""
    (assay,) = CHECKING.replace(strain="lifelike", cultivation=salt).assays()
    first, last = CHECKING.analysed or (0, assay.duration)
    total = np.zeros((2, len(BINS)))
    for tracks in (each for batch in batches_of(assay, CHECKING) for each in tracks_of(batch)):
        found = detect(tracks)
        kept = np.isfinite(found.curving) & (found.t >= first) & (found.t < last)
        kept &= np.hypot(found.x, found.y) <= assay.dish_radius - WALL_MARGIN
        along_x, along_y = assay.field.slope(found.x[kept], found.y[kept])
        heading = np.radians(found.heading[kept])
        left = (along_y * np.cos(heading) - along_x * np.sin(heading)) / 10
        edges = np.append(BINS, BINS[-1] + CURVING_BINS.width) - CURVING_BINS.width / 2
        total += [np.histogram(left, edges, weights=w)[0] for w in (found.curving[kept], None)]
    with np.errstate(invalid="ignore"):
        return total[0] / total[1]


def against_the_measurements() -> None:
    show("\nGradient to the left (mM/mm) ", BINS)
    for salt in sorted(measured_curving()):
        role = "fitted" if salt in FITTED else "predicted"
        curving = curves("lifelike", salt, CHECKING).curving
        show(f"{salt:g} mM: measured", measured(salt))
        show(f"{salt:g} mM: lifelike, {role}", by_bin(curving, "value"))
        show("  its standard error", by_bin(curving, "sem"))
        show("  its share of the path (%)", 100 * by_bin(curving, "weight") / curving.weight.sum())
        show(f"{salt:g} mM: wt", by_bin(curves("wt", salt, CHECKING).curving, "value"))
    show("100 mM: lifelike, by the plain definition", plain_curving(100))
    early = curves("lifelike", 100, CHECKING.replace(window="40:240")).curving
    show("100 mM: lifelike, seconds 40 to 240", by_bin(early, "value"))


def why_steep_slopes_fail() -> None:
    """Worms raised at 100 mM pass the salt that they prefer just where the plate is steepest."""
    (assay,) = CHECKING.replace(strain="lifelike", cultivation=100).assays()
    tracks = crawl(setup_of(assay), range(1200), 901)
    x, y, dag, salt = (each[:, 40:540] for each in (tracks.x, tracks.y, tracks.dag, tracks.salt))
    steepness = np.hypot(*assay.field.slope(x, y)) / 10
    for what, there in {"under 0.75": steepness < 0.75, "over 1.75": steepness > 1.75}.items():
        where = f"Slopes {what} mM/mm ({salt[there].mean():.0f} mM)"
        report(f"{where}: DAG under threshold", 100 * (dag[there] < 0).mean(), "%")


def strategies() -> None:
    for strain in ("wt", "lifelike"):
        for salt in sorted(measured_curving()):
            found = curves(strain, salt, CHECKING)
            falling, rising = found.turning_bias[:2]
            print(
                f"{strain} at {salt:g} mM: slope {found.steering.value:+.2f} ± "
                f"{found.steering.sem:.2f} °/mm per mM/mm; pirouettes {falling:.3f} and "
                f"{rising:.3f} a second as salt falls and rises; still {found.share('still'):.0%}"
            )


if __name__ == "__main__":
    fit()
    against_the_measurements()
    why_steep_slopes_fail()
    strategies()
    finish()

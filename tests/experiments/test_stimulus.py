"""Any time course of salt: its description, and its response against SciPy."""

from itertools import pairwise

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import wormdash as wd
from tests import naive
from wormdash.experiments.presets import PRESETS
from wormdash.experiments.stimulus import MOST_POINTS, pulses
from wormdash.files.exports import python_lines, shell_line
from wormdash.files.links import link_to
from wormdash.model.strains import parse_strain

RAMP = "0:50,10:50,70:25"
STATE = [2, 3, 4, 5, 7]  # the columns that SciPy integrates


def by_scipy(strain, points, times, high):
    p = naive.parameters(**parse_strain(strain).changes | ({"theta": -np.inf} if high else {}))
    corners, levels = np.array(points).T
    state = np.array(naive.rest(p, levels[0]))
    rows = [[state]]
    # Restarted at each corner, or it would stride over a pulse.
    for start, end in pairwise(sorted({0, *corners, times[-1]})):
        solved = solve_ivp(
            lambda t, y: naive.rates(p, np.interp(t, corners, levels), *y),
            (start, end),
            state,
            method="LSODA",
            t_eval=times[(start < times) & (times <= end)],
            rtol=1e-8,
            atol=1e-10,
        )
        rows.append(solved.y.T)
        state = solved.y[:, -1]
    return np.vstack(rows)


@pytest.mark.parametrize(
    ("strain", "stimulus", "duration", "basal"),
    [
        ("wt", RAMP, 120, "high"),
        ("pkg-gf", RAMP, 120, "free"),
        ("dag-lf", "0:50,10:50,70:0", 120, "free"),  # DAG crosses its threshold
        ("dag-gf", "5:25,600:100", 900, "free"),
        ("wt", PRESETS["sine-fast"].experiment.stimulus, 60, "high"),
        ("wt", "7000:50,7000.001:0,7000.02:0,7000.021:50", 7200, "high"),
        ("wt", pulses(50, 40, range(100, 7100, 350), 0.3), 7200, "high"),
        ("tau=0.001+delta_gmp=500+alpha=8250", "1:50,1.5:45,20:52", 40, "high"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_stimulus_follows_scipy(strain, stimulus, duration, basal):
    step = wd.Step(strain=strain, stimulus=stimulus, duration=duration, basal=basal)
    (trace,) = wd.run(step).traces.values()
    assert trace[:, 1] == pytest.approx(np.interp(trace[:, 0], *np.array(step.points).T), abs=1e-3)
    expected = by_scipy(strain, step.points, trace[:, 0], basal == "high")
    assert (np.abs(trace[:, STATE] - expected) <= 0.01 * np.ptp(expected, axis=0) + 1e-4).all()


def test_wild_type_stays_exactly_on_its_threshold_until_salt_moves():
    frame = wd.run(wd.Step(stimulus="500:37,560:50")).to_frame()
    assert set(frame.dag_uM[frame.time_s <= 500]) == {0}
    assert frame.dag_uM.iloc[-1] < -1


def test_every_point_is_a_sample_and_samples_stay_few():
    points = [(n * 7.2, 50 + n % 2) for n in range(1000)] + [(7192.800001, 0)]
    time = wd.run(wd.Step(stimulus=points, duration=7200)).traces["wt"][:, 0]
    assert (np.diff(time) > 0).all()
    assert set(np.round(points, 9)[:, 0]) <= set(time)
    assert time[-1] == 7200
    assert len(time) < 35_000


def test_text_pairs_arrays_links_and_code_agree():
    step = wd.Step(stimulus=" 0:50, 1e1:50.0,70:25")
    assert step == wd.Step(stimulus=step.points) == wd.Step(stimulus=np.array(step.points))
    assert step == wd.Step(**step.model_dump(mode="json")) == wd.from_link("/" + link_to(step))
    assert shell_line(step) == f"wormdash step --strain wt --stimulus {RAMP} --format csv"
    assert "salt" not in python_lines(step)


def test_levels_and_a_stimulus_replace_each_other():
    assert wd.Step(salt="1,2").replace(stimulus=RAMP) == wd.Step(stimulus=RAMP)
    assert wd.Step(stimulus=RAMP).replace(salt=np.array([1, 2])) == wd.Step(salt="1,2")
    assert wd.from_link("/neuron?preset=ramp-down&salt=1,2") == wd.Step(salt="1,2", duration=120)


def test_a_long_stimulus_is_never_cut_silently(cli):
    assert (wd.Step(stimulus=RAMP).duration, wd.Step(stimulus="0:1,5:2").duration) == (70, 60)
    assert "only" not in cli(f"step --stimulus {RAMP}").stdout
    for format_ in ("summary", "csv", "json"):
        out = cli(f"step --stimulus {RAMP} --duration 11 --format {format_}")
        said = out.stdout if format_ == "summary" else out.stderr
        assert "The stimulus lasts 70 s, and only its first 11 s are run." in said
    last = wd.run(wd.Step(stimulus=RAMP, duration=40)).rows()[-1]
    assert (last["time_s"], last["salt_mM"]) == (40, 37.5)


def test_the_protocol_line_names_the_stimulus():
    assert wd.Step(stimulus=RAMP, duration=120).protocol_line == (
        "A simulated worm held still: salt in straight lines through 50 mM at 0 s, 50 mM at 10 s, "
        "25 mM at 70 s; run for 120 s."
    )
    assert "121 points between 45 and 55 mM" in PRESETS["sine-fast"].experiment.protocol_line


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"stimulus": "0:50,10:25,5:50"}, "times must rise, but 5 s follows 10 s"),
        ({"stimulus": "0:50,10:50,10:25"}, "for a jump, use two close times"),
        ({"stimulus": "0:50"}, "at least two"),
        ({"stimulus": "50,25"}, "seconds:salt pairs"),
        ({"stimulus": 5}, "seconds:salt pairs"),
        ({"stimulus": "-1:50,5:25"}, "seconds must be a number from 0 to 7200 s"),
        ({"stimulus": "0:50,5:nan"}, "salt must be a number from 0 to 1000 mM"),
        ({"stimulus": [(n / 10, 1) for n in range(MOST_POINTS + 1)]}, "at most 20000"),
        ({"stimulus": RAMP, "salt": "50,25"}, "salt or stimulus, not both"),
        ({"salt": ""}, "salt needs from 2"),
    ],
)
def test_bad_stimuli_get_a_message(values, message):
    with pytest.raises(wd.InputError, match=message):
        wd.Step(**values)


def test_the_presets_do_what_their_notices_say():
    def run(name):
        return wd.run(PRESETS[name].experiment).to_frame().set_index("time_s")

    down, up, pulse, train = map(run, ("ramp-down", "ramp-up", "pulse", "pulses"))
    assert down.ca_uM.loc[20:70].min() > 0.15 > 100 * down.ca_uM.loc[120]
    assert up.ca_uM.loc[20:70].max() < -0.15 > up.dag_uM.loc[70]
    assert pulse.ca_uM.loc[15] > 0 > pulse.ca_uM.loc[20]
    assert train.ca_uM.loc[20:].max() < 0.8 * train.ca_uM.loc[10:20].max()
    for name, follows_rate in (("sine-slow", True), ("sine-fast", False)):
        wave = run(name)
        rate = np.gradient(wave.salt_mM, wave.index)
        with_level, with_rate = np.corrcoef([-wave.ca_uM, wave.salt_mM, rate])[0, 1:]
        assert (with_rate if follows_rate else with_level) > 0.8

"""Sweeps and sensitivity: on threads, into a file, and on a real Dask cluster."""

import signal
import subprocess
import sys
import time

import pytest
from distributed import Client

import wormdash as wd
from wormdash.experiments.sensitivity import effects
from wormdash.model.parameters import PARAMETERS

SWEEP = (
    "sweep --vary cultivation=0:150:4 --vary sigma=0.5:2:3:log --worms 16 --plates 2 --duration 90"
)


def test_each_point_is_the_assay_it_stands_for():
    protocol = {"worms": 30, "plates": 2, "gradient": "cone+top=90"}
    sweep = wd.Sweep(strain="wt,dag-gf", vary=["slope=5:20:3:log", "speed=0.01:0.03:3"], **protocol)
    row = wd.run(sweep).rows()[9 + 3 + 2]
    assert (row["strain"], row["slope"], row["speed"]) == ("dag-gf", 10, 0.03)
    alone = wd.run(wd.Assay(strain="dag-gf+speed=0.03", **protocol))
    assert (row["ci"], row["final_salt_mM"]) == (alone.ci.mean(), alone.final_salt.mean())


def test_duration_and_cultivation_are_varied():
    frame = wd.run(wd.Sweep(vary="cultivation=25:100:2,duration=1:600:2", plates=1)).to_frame()
    assert frame.duration_s.tolist() == [1, 600, 1, 600]
    assert frame.ci.tolist() == pytest.approx([0, -0.84, 0, 0.79], abs=0.15)


def test_sensitivity_ranks_every_parameter():
    sensitivity = wd.Sensitivity(cultivation=100, worms=48, plates=1)
    result = wd.run(sensitivity)
    frame = result.to_frame().set_index("parameter")
    assert sorted(frame.index) == sorted(name for name in PARAMETERS if "steer" not in name)
    assert "steer_low" in wd.Sensitivity(strain="lifelike").varied
    assert frame.ci_effect.is_monotonic_decreasing
    assert frame.ci_effect["theta_exc"] > 0.6 > frame.ci_effect["tau"]
    changed = frame[["value_lowered", "value_raised"]].T.to_dict("list")
    assert changed["alpha"] == [660, 990]
    assert changed["theta"] == [-2, 2]
    assert changed["v_low"] == pytest.approx([-51.028, -49.042])
    by_salt = [
        row["final_salt_effect_mM"] for row in effects(sensitivity, result.results, "final_salt")
    ]
    assert by_salt == sorted(by_salt, reverse=True)


def test_a_lost_parameter_is_raised_but_never_made_negative():
    assert wd.Sensitivity(strain="pkg-lf").changed_values("gamma") == (0, 0.024)


def test_a_file_cut_anywhere_resumes_to_the_same_bytes(cli, tmp_path):
    file = tmp_path / "sweep.csv"
    cli(f"{SWEEP} --output", file)
    whole = file.read_bytes()
    printed = cli(f"{SWEEP} --format csv").stdout.splitlines()
    assert [line.rpartition(",")[0] for line in whole.decode().splitlines()] == printed
    for length in [*range(0, len(whole), 97), whole.index(b"\n") + 1, len(whole) - 1, len(whole)]:
        file.write_bytes(whole[:length])
        cli(f"{SWEEP} --output", file)
        assert file.read_bytes() == whole, length


def test_another_file_is_refused_and_left_alone(cli, tmp_path):
    file = tmp_path / "sweep.csv"
    cli(f"{SWEEP} --seed 2 --output", file)
    other = file.read_bytes()
    file.unlink()
    cli(f"{SWEEP} --output", file)
    lines = file.read_bytes().splitlines(keepends=True)
    for content in (other, other[:-20], b"my notes", b"".join(lines[:2] + lines[3:])):
        file.write_bytes(content)
        assert "holds a different sweep" in cli(f"{SWEEP} --output", file, code=2).stderr
        assert file.read_bytes() == content


@pytest.mark.slow
def test_a_killed_sweep_resumes(cli, tmp_path):
    line, file = (
        "sweep --vary cultivation=0:150:150 --plates 2 --threads 1",
        tmp_path / "killed.csv",
    )
    with subprocess.Popen(
        [sys.executable, "-m", "wormdash", *line.split(), "--output", file]
    ) as process:
        while process.poll() is None and not (file.exists() and file.read_text().count("\n") > 3):
            time.sleep(0.01)
        process.kill()
    assert 3 < file.read_text().count("\n") < 151
    assert "already holds" in cli(f"{line} --output", file).stderr
    cli(f"{line} --output", tmp_path / "whole.csv")
    assert file.read_bytes() == (tmp_path / "whole.csv").read_bytes()


@pytest.fixture
def cluster(tmp_path):
    """A scheduler and two worker processes on loopback."""
    dask = [sys.executable, "-m", "dask"]
    common = ["--host", "127.0.0.1", "--scheduler-file", tmp_path / "scheduler.json"]
    common += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    worker = ["worker", "--nthreads", "1", "--no-nanny", "--local-directory", tmp_path]
    processes = [
        subprocess.Popen([*dask, *role, *common], stderr=subprocess.DEVNULL)
        for role in (["scheduler", "--port", "0"], worker, worker)
    ]
    try:
        with Client(scheduler_file=tmp_path / "scheduler.json", timeout=90) as client:
            client.wait_for_workers(2, timeout=90)
            yield client, processes[1]
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.mark.slow
def test_a_cluster_gives_the_same_output_even_if_a_worker_is_killed(cli, cluster):
    client, worker = cluster
    local = cli(f"{SWEEP} --format csv").stdout
    assert cli(f"{SWEEP} --format csv --scheduler", client.scheduler.address).stdout == local

    sweep, finished = wd.Sweep(vary="cultivation=0:150:160", plates=2), []

    def kill_midway(worms):
        finished.append(worms)
        if len(finished) == 40:
            worker.kill()

    assert wd.run(sweep, client=client, progress=kill_midway).rows() == wd.run(sweep).rows()
    assert worker.wait() == -signal.SIGKILL
    assert len(client.nthreads()) == 1


def test_without_dask_it_says_how_to_install_it(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert '".[cluster]"' in cli("sweep --scheduler tcp://127.0.0.1:1", code=2).stderr


# Written by release 1.1.0, in which the second worm steered although it releases no glutamate.
BEFORE_THE_CORRECTION = """\
strain,cultivation_mM,gradient,alpha_delta,n_high,n_low,n_start,n_total,ci,ci_sem,final_salt_mM,final_salt_sem_mM,sweep_id
lifelike,100,linear,1,8,0,2,16,0.5714285714285714,,65.489409,,sac0fce8bd1b6
lifelike,100,linear,0,6,0,2,16,0.42857142857142855,,63.435225,,sac0fce8bd1b6
"""


def test_an_old_file_resumes_only_while_its_rows_stand(cli, tmp_path):
    line = "sweep --strain lifelike --vary alpha_delta=1:0:2 --gradient linear --worms 16"
    line += " --plates 1 --duration 200 --output"
    file, fresh = tmp_path / "old.csv", tmp_path / "fresh.csv"
    file.write_bytes(BEFORE_THE_CORRECTION.encode())
    assert "lifelike+alpha_delta=0 no longer hold" in cli(line, file, code=2).stderr
    assert file.read_text() == BEFORE_THE_CORRECTION

    file.write_bytes(BEFORE_THE_CORRECTION[:-20].encode())
    assert "already holds 1 of 2" in cli(line, file).stderr
    cli(line, fresh)
    assert file.read_text() == fresh.read_text() != BEFORE_THE_CORRECTION
    assert "already holds 2 of 2" in cli(line, file).stderr


@pytest.mark.parametrize(
    ("line", "version"),
    [
        ("assay --strain lifelike,pkg-lf,lifelike+dag-gf", "1"),
        ("assay --strain wt,lifelike+pkg-gf", "1b"),
        ("assay --strain lifelike+alpha_delta=2 --format wcon --tracks 1", "1b"),
        ("sweep --strain lifelike --vary gamma=0.12:0.2:2", "1b"),
        ("sensitivity --strain lifelike --cultivation 25", "1b"),
    ],
)
def test_an_export_with_corrected_steering_names_another_engine(cli, line, version):
    command, _, flags = line.partition(" ")
    text = cli(f"{command} --format json --worms 1 --plates 1 --duration 1 {flags}").stdout
    assert f'"engine_version":"{version}"' in text.replace(" ", "")

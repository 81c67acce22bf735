"""A class of thirty against gunicorn on loopback: `python -m benchmarks.load`.

On Linux. It starts its own server with an empty cache, takes about three minutes, and exits with 1
if a target is missed. Users send the page's requests, and do not fetch its scripts.
"""

import argparse
import itertools
import json
import logging
import random
import sys
import tempfile
import threading
import time
import zlib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import psutil
import requests

from tests.support import labs
from tests.support.processes import Server
from tests.support.visitor import Visitor
from wormdash.experiments.presets import PRESETS
from wormdash.files.links import link_to
from wormdash.web.app import create_app
from wormdash.web.compute import limits
from wormdash.web.server.settings import Settings

KNOWN = ["", *(link_to(preset.experiment) for preset in PRESETS.values())]
NEW_SHARE = 0.25  # of views; they are an assay with a seed that nobody has used
BENCH_SHARE = 0.3  # of those
LABS = 3  # users who upload plates at the bench, and wait for their lesions
# Four conditions of the most plates and worms, for as long as the limit on work allows.
LARGEST = (
    f"compare?strain=wt,dag-gf&cultivation=25,100&worms={limits.WORMS}&plates={limits.PLATES}"
    f"&duration={limits.WORK // (4 * limits.WORMS * limits.PLATES)}"
)


class Seen(NamedTuple):
    link: str
    seconds: float
    checksum: int | None  # None after an error


def checksum(drawn: Any) -> int:
    return zlib.crc32(json.dumps(drawn, sort_keys=True).encode())


def show(visitor: Visitor, link: str) -> Any:
    """`data?...#3` is the Data page with the plates of the twin's third lab."""
    page, _, lab = link.partition("#")
    if not lab:
        return visitor.view(link)
    visitor.arrive(page)
    strains = {"N2" if k == "none" else k: own for k, own in labs.shares()[int(lab)].items()}
    visitor.upload("plates.csv", labs.lab_file(strains, np.random.default_rng(1)))
    while not visitor.next_slice():
        pass
    assert not visitor.problem, visitor.problem
    return visitor.drawn, visitor.get({"slot": "sentences"}, "children")


def look(visitor: Visitor, link: str) -> Seen:
    """From opening a link until its last figure has arrived."""
    start = time.perf_counter()
    try:
        drawn = show(visitor, link)
    except (AssertionError, requests.RequestException) as error:
        print(f"{link}: {error!r}", file=sys.stderr)
        return Seen(link, time.perf_counter() - start, None)
    return Seen(link, time.perf_counter() - start, checksum(drawn))


def arrive(url: str) -> Visitor:
    session = requests.Session()
    session.trust_env = False  # never by way of a proxy
    session.headers["Accept-Encoding"] = "gzip"  # as browsers ask without HTTPS: the slower case
    return Visitor(session, url)


def browse(url: str, user: int, seconds: float, pause: float) -> list[Seen]:
    chance, visitor, seen = random.Random(user), arrive(url), []
    end = time.monotonic() + seconds
    if user < LABS:
        seen.append(look(visitor, f"data?method=bench#{user}"))
    for seed in itertools.count(1_000_000 * (user + 1)):
        time.sleep(chance.uniform(0, 2 * pause))
        if time.monotonic() > end:
            break
        new = f"?seed={seed}" + "&strain=lifelike&method=bench" * (chance.random() < BENCH_SHARE)
        link = new if chance.random() < NEW_SHARE else chance.choice(KNOWN)
        seen.append(look(visitor, link))
    return seen


def watch(server: Server, seconds: float) -> tuple[list[float], list[float]]:
    """The server's median memory in each sixth of the time (MB, shared pages counted once), and
    the cores used by the server, by the simulated users, and by other programs or guests."""
    processes = [psutil.Process(server.popen.pid), *server.workers]

    def clocks() -> Any:
        ours = sum(sum(process.cpu_times()[:2]) for process in processes)
        machine, users = psutil.cpu_times(), time.process_time()
        others = machine.user + machine.nice + machine.system + machine.steal - ours - users
        return np.array([time.monotonic(), ours, users, others])

    before, sizes = clocks(), []
    for _ in range(30):
        time.sleep(seconds / 30)
        sizes.append(sum(process.memory_full_info().pss for process in processes) / 1e6)
    elapsed, *busy = clocks() - before
    return list(np.median(np.reshape(sizes, (6, 5)), axis=1)), [each / elapsed for each in busy]


def beside_the_largest_job(url: str) -> list[Seen]:
    large, small, stop = arrive(url), arrive(url), threading.Event()
    large.arrive(LARGEST)
    assert not large.problem, large.problem

    def keep_asking() -> None:
        while not stop.is_set():
            assert not large.next_slice(), "the large job ended before the small ones"

    with ThreadPoolExecutor(1) as pool:
        job = pool.submit(keep_asking)
        time.sleep(1)
        seen = [look(small, f"?seed={seed}") for seed in range(100, 120)]
        stop.set()
        job.result()
    return seen


def count_wrong(seen: list[Seen], folder: Path) -> int:
    """Against an app that has one visitor, one thread and a cache of its own."""
    alone = Visitor(create_app(Settings(cache_dir=folder, threads=1)).server.test_client())
    right = {link: checksum(show(alone, link)) for link in {each.link for each in seen}}
    return sum(each.checksum not in (None, right[each.link]) for each in seen)


def timing(name: str, seen: list[Seen]) -> tuple[float, float]:
    median, most, worst = np.percentile([1000 * each.seconds for each in seen], [50, 95, 100])
    print(f"{name}: {len(seen)} views, median {median:.0f}, 95% {most:.0f}, worst {worst:.0f} ms")
    return most, worst


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--users", type=int, default=30)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--pause", type=float, default=2, help="mean seconds between views")
    options = parser.parse_args()
    users, settings = range(options.users), Settings.from_environment({})
    print(f"{settings.workers} workers of {settings.threads} compute threads")

    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(options.users) as pool:
        with Server(folder, WORMDASH_WORKERS=settings.workers) as server:
            url = server.url
            rush = list(pool.map(lambda _: look(arrive(url), "compare?preset=paper"), users))
            first = [look(arrive(url), link) for link in KNOWN]
            jobs = [pool.submit(browse, url, n, options.seconds, options.pause) for n in users]
            memory, cores = watch(server, options.seconds)
            mixed = [each for job in jobs for each in job.result()]
            beside = beside_the_largest_job(url)
            logged = server.log.count("[ERROR]") + server.log.count("[WARNING]")
        seen = rush + first + mixed + beside
        logging.disable(logging.INFO)
        wrong = count_wrong(seen, Path(folder) / "reference")

    errors = sum(each.checksum is None for each in seen) + logged
    timing("Everyone opens the uncached paper preset at once", rush)
    cached, _ = timing("Cached", [each for each in mixed if each.link in KNOWN])
    new = [each for each in mixed if each.link.startswith("?seed")]
    timing("New seeds", [each for each in new if "bench" not in each.link])
    timing("New seeds at the bench", [each for each in new if "bench" in each.link])
    timing("Lesion analyses", [each for each in mixed if "#" in each.link])
    _, slowest = timing("New seeds beside the largest job", beside)
    print("Server memory over the run (MB):", *(f"{size:.0f}" for size in memory))
    print("Cores used: server {:.2f}, users {:.2f}, others {:.2f}".format(*cores))
    print(f"{errors} errors and {wrong} wrong results in {len(seen)} views")
    targets = {
        "no errors or wrong results": errors == wrong == 0,
        "memory grows under 5% in the last third": memory[-1] < 1.05 * memory[-3],
        "95% of cached views under 300 ms": cached < 300,
        "a new assay within 2 s beside the largest job": slowest < 2000,
    }
    for target, met in targets.items():
        print("met:   " if met else "MISSED:", target)
    sys.exit(not all(targets.values()))


if __name__ == "__main__":
    main()

"""Eight uploads of tracks at the limit, all at once. Run: python -m benchmarks.uploads

Each sender waits its turn as the page does. Meanwhile another visitor opens the front page.
"""

import argparse
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil
import requests

from benchmarks.report import finish, report
from tests.support.planted_tracks import crawled
from tests.support.processes import Server
from tests.support.visitor import Visitor, tracks_body
from wormdash.files.text import MEGABYTE
from wormdash.files.tracks import PAGE

SENDERS = 8


def largest_upload() -> bytes:
    """A table at the limits on points and on unpacked size, which compresses to near the limit."""
    t, x, y = crawled(1, 3333, 30, radius=40, jitter=0.02)
    noise = np.random.default_rng(0).integers(10**11, size=len(t))
    rows = [
        f"{a:.3f},{b:.5f},{c:.5f},{n},".ljust(79, "0")
        for a, b, c, n in zip(t, x[0], y[0], noise, strict=True)
    ]
    table = "track,time_s,x_cm,y_cm,area,note\n"
    table += "".join(f"{worm}," + f"\n{worm},".join(rows) + "\n" for worm in range(50))
    body = tracks_body({"a.csv": table.encode()}, "./behaviour", {"centre": "0,0", "angle": "0"})
    report("Points in an upload", 50 * len(t) / 1e6, "million", most=PAGE.points / 1e6)
    report("Its size", len(table) / MEGABYTE, "MB", most=PAGE.unpacked_bytes / MEGABYTE)
    report("Its size as sent", len(body) / MEGABYTE, "MB", most=PAGE.bytes / MEGABYTE)
    return body


def send(url: str, body: bytes) -> tuple[bool, int]:
    """Whether it was measured, and how often it was told that the server is busy."""
    for refusals in range(100):
        answer = requests.post(f"{url}_tracks", body)
        if answer.status_code != 503 or "busy" not in answer.text:
            return answer.ok and answer.json()["group"]["worms"] == 50, refusals
        while requests.get(f"{url}_tracks").text == "busy":
            time.sleep(2)
    return False, refusals


def main(workers: int) -> None:
    body = largest_upload()
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(folder, WORMDASH_WORKERS=workers) as server,
    ):
        url, visits, peak = server.url, [], 0
        visitor = Visitor(requests.Session(), url)
        visitor.view("")
        processes = [psutil.Process(server.popen.pid), *server.workers]
        with ThreadPoolExecutor(SENDERS + 1) as pool:
            start = time.perf_counter()
            sent = [pool.submit(send, url, body) for _ in range(SENDERS)]

            def visit() -> None:
                while not all(each.done() for each in sent):
                    begun = time.perf_counter()
                    visitor.view("")
                    visits.append(time.perf_counter() - begun)
                    time.sleep(1)

            visiting = pool.submit(visit)
            while not visiting.done():
                peak = max(peak, sum(each.memory_full_info().pss for each in processes))
                time.sleep(0.1)
            visiting.result()
        server.stop()
    measured, refusals = map(sum, zip(*(each.result() for each in sent), strict=True))
    report(f"Peak memory of the server, with {workers} workers", peak / 1e9, "GB", most=2.5)
    report("Uploads measured", measured, "", least=SENDERS)
    report('Answers of "busy" on the way', refusals, "")
    report("Time for all", time.perf_counter() - start, "s")
    report(f"The front page meanwhile, median of {len(visits)} visits", np.median(visits), "s")
    report("The slowest of those", max(visits), "s")
    finish()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workers", type=int, default=2)
    main(parser.parse_args().workers)

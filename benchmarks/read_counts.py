"""Time the reader on 100,000 plates, beside release 1.1.0; and its refusals of too much.

Run: python -m benchmarks.read_counts
"""

import io
import os
import random
import subprocess
import sys
import time
from pathlib import Path
from statistics import median

import openpyxl

from benchmarks.release import released
from tests.support.paths import ROOT
from wormdash import InputError, read_counts

RELEASE = "1dcdfa6"
PLATES = 100_000
ROUNDS = 3
MOST_RATIO = 1.1

TOO_MUCH = {
    "Over 10 MB": b"0" * (10 * 2**20 + 1),
    "Over 200,000 rows": b"ci\n" + b"0.5\n" * 2_000_000,
    "Over 500 columns": b"ci" + b",x" * 501 + b"\n0.5" * 1000,
    "Over 200,000 plates, as columns": b"N2,abc-1,abc-2\n" + b"0.5,0.1,0.2\n" * 150_000,
    "Over 20,000 blocks": b"".join(b"abc-%d\nPlate,CI\n1,0.5\n" % n for n in range(60_000)),
}

# A workbook is opened by a child process, whose time counts too.
READ = """
import hashlib, os, sys
from wormdash.files.counts import read_counts
began = sum(os.times()[:4])
plates = read_counts(sys.argv[1]).plates
seconds = sum(os.times()[:4]) - began
read = [(p.strain, p.cultivation, p.ci, p.n_high, p.n_low, p.n_start, p.n_total) for p in plates]
print(seconds, len(plates), hashlib.sha256(repr(read).encode()).hexdigest())
"""


def table() -> list[list[object]]:
    draw = random.Random(1)
    rows: list[list[object]] = [
        ["Plate", "Genotype", "Cultivation (mM)", "N_high", "N_low", "Origin", "Total", "CI"]
    ]
    for plate in range(PLATES):
        high, low, start, elsewhere = (draw.randint(1, 80) for _ in range(4))
        moved = high + low + elsewhere
        labels = [plate, f"strain {plate // 500}", draw.choice([12.5, 50, 100])]
        rows.append([*labels, high, low, start, moved + start, (high - low) / moved])
    return rows


def as_text(rows: list[list[object]], delimiter: str, mark: str, encoding: str) -> bytes:
    lines = (
        delimiter.join(f"{c:.6g}" if isinstance(c, float) else str(c) for c in r) for r in rows
    )
    return "\r\n".join(lines).replace(".", mark).encode(encoding)


def as_workbook(rows: list[list[object]]) -> bytes:
    book, saved = openpyxl.Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet()
    for row in rows:
        sheet.append(row)
    book.save(saved)
    return saved.getvalue()


def timed(source: Path, file: Path) -> tuple[float, str]:
    """The CPU seconds that the reader in `source` takes, and a digest of the plates it gives."""
    done = subprocess.run(
        [sys.executable, "-c", READ, file],
        cwd=source,
        env=os.environ | {"PYTHONPATH": str(source)},
        capture_output=True,
        text=True,
        check=True,
    )
    seconds, plates, digest = done.stdout.split()
    assert int(plates) == PLATES
    return float(seconds), digest


def refusal_seconds(data: bytes) -> float:
    began = time.process_time()
    try:
        read_counts(data)
    except InputError:
        return time.process_time() - began
    raise AssertionError("it was read")


def main() -> int:
    rows = table()
    draw = random.Random(2)
    labelled = [[*rows[0], "Date", "Tastant", "Lot"]] + [
        [*row, f"2024-03-{n // 5000 + 1:02}", draw.choice(["NaCl", "KOAc"]), draw.choice("xyz")]
        for n, row in enumerate(rows[1:])
    ]
    wide = [[draw.uniform(-1, 1) for _ in range(50)] for _ in range(PLATES // 50)]
    files = {
        "CSV": as_text(rows, ",", ".", "utf-8"),
        "CSV with a day and two labels": as_text(labelled, ",", ".", "utf-8"),
        "UTF-16, semicolons, decimal commas": as_text(rows, ";", ",", "utf-16"),
        "Workbook": as_workbook(rows),
        "One column a genotype": as_text(
            [[f"abc-{n}" for n in range(50)], *wide], ",", ".", "utf-8"
        ),
    }
    passed = True
    with released(RELEASE) as release:
        file = release / "plates"
        for name, data in files.items():
            file.write_bytes(data)
            # In turns, so that a busy spell on the machine falls on both.
            runs = [(timed(release, file), timed(ROOT, file)) for _ in range(ROUNDS)]
            then, now = (median(run[0] for run in side) for side in zip(*runs, strict=True))
            same = len({digest for pair in runs for _, digest in pair}) == 1
            print(
                f"{name:36} release {then:5.2f} s, now {now:5.2f} s, ratio {now / then:.2f}, "
                f"{'the same' if same else 'OTHER'} plates"
            )
            passed &= same and now <= MOST_RATIO * then
    for name, data in TOO_MUCH.items():
        print(f"{name:36} refused in {refusal_seconds(data):5.2f} s")
    return int(not passed)


if __name__ == "__main__":
    sys.exit(main())

"""Time the reader on 100,000 plates. Run: python benchmarks/read_counts.py"""

import io
import random
import sys
import time

import openpyxl

from wormdash.files.counts import read_counts

PLATES = 100_000
TARGET_SECONDS = 5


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


def main() -> int:
    rows = table()
    files = {
        "CSV": as_text(rows, ",", ".", "utf-8"),
        "UTF-16, semicolons, decimal commas": as_text(rows, ";", ",", "utf-16"),
        "Workbook": as_workbook(rows),
    }
    slowest = 0.0
    for name, data in files.items():
        began = time.perf_counter()
        plates = len(read_counts(data).plates)
        seconds = time.perf_counter() - began
        print(f"{name:36} {len(data) / 2**20:4.1f} MB {plates:,} plates {seconds:5.2f} s")
        if plates != PLATES:
            return 1
        slowest = max(slowest, seconds)
    return int(slowest > TARGET_SECONDS)


if __name__ == "__main__":
    sys.exit(main())

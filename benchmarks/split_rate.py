"""How often a column splits strains into conditions. Run: python benchmarks/split_rate.py

Each table has 1 to 4 strains at 1 to 3 cultivations, 4 to 8 plates of 100 worms for each, a spread
of 0.1 between plates, and one more column, whose header says nothing.
"""

import random
import sys

from wormdash.files.counts import read_counts

TABLES = 1000
MOST_FALSE_SPLITS = 0.03
LABELS = {
    "dates": ["2024-03-01", "2024-03-08", "2024-04-02", "2024-04-20"],
    "random words": ["oak", "elm", "ash", "yew"],
    "random numbers": ["3", "7", "12", "40"],
    "real": ["oak", "elm"],
}


def table(kind: str, draw: random.Random, effect: float, day_effect: float, spread: float) -> bytes:
    labels = LABELS[kind][: draw.randint(2, 4)]
    shift = {label: draw.gauss(0, day_effect) + effect * n for n, label in enumerate(labels)}
    salts, plates = [25, 50, 100][: draw.randint(1, 3)], draw.randint(4, 8)
    lines = ["strain,cultivation,X,high,low,total"]
    for strain in range(draw.randint(1, 4)):
        for salt in salts:
            mean = draw.uniform(-0.5, 0.2)
            for plate in range(plates):
                label = labels[plate % 2] if kind == "real" else draw.choice(labels)
                ci = min(max(draw.gauss(mean + shift[label], spread), -0.8), 0.8)
                worms = draw.choices("hle", [0.4 + ci / 2, 0.4 - ci / 2, 0.2], k=100)
                lines.append(f"s{strain},{salt},{label},{worms.count('h')},{worms.count('l')},100")
    return "\n".join(lines).encode()


def rate(
    kind: str, tables: int, effect: float = 0, day_effect: float = 0, spread: float = 0.1
) -> float:
    draw = random.Random(1)
    files = (table(kind, draw, effect, day_effect, spread) for _ in range(tables))
    return sum("condition" in read_counts(data).mapping for data in files) / tables


def main() -> int:
    false = {
        "Dates, with a day effect of 0.3": rate("dates", TABLES, day_effect=0.3),
        "Random words": rate("random words", TABLES),
        "Random numbers": rate("random numbers", TABLES),
        "Random words, with a spread of 0.25": rate("random words", TABLES, spread=0.25),
    }
    real = {f"A real effect of {size}": rate("real", TABLES, size) for size in (0.1, 0.2, 0.3, 0.5)}
    for name, share in (false | real).items():
        print(f"{name:38} split in {share:6.1%} of {TABLES:,} tables")
    return int(max(false.values()) > MOST_FALSE_SPLITS)


if __name__ == "__main__":
    sys.exit(main())

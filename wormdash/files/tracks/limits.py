"""How much the reader takes on. Past any of these it refuses instead of slowing down."""

from typing import NamedTuple

from wormdash.errors import InputError
from wormdash.files import sheets
from wormdash.files.text import MEGABYTE


class Limits(NamedTuple):
    """50 worms for 15 minutes at 30 frames a second are 1.35 million points."""

    bytes: int  # as given, compressed or not
    unpacked_bytes: int
    points: int  # frames of all worms together, missing ones included
    values: int  # in one WCON file; each takes about 32 bytes while it is parsed
    cells: int  # in one table
    nesting: int  # of brackets in WCON
    worms: int
    plates: int  # also files in a zip
    advice: str

    @property
    def of_workbooks(self) -> sheets.Limits:
        """A workbook's cell takes twenty times the memory and time of a cell of text."""
        return sheets.Limits(
            rows=2**20,  # this and the next are Excel's own
            columns=2**14,
            cells=self.cells // 20,
            sheets=self.plates,
            unpacked_bytes=self.unpacked_bytes,
            seconds=60 + self.cells // 10**6,
            memory=max(2 * self.unpacked_bytes, 1024 * MEGABYTE),
        )

    def check(self, name: str, amount: int) -> None:
        most = getattr(self, name)
        if amount > most:
            size = f"{most / MEGABYTE:,.0f} MB" if most >= MEGABYTE else f"{most:,} bytes"
            excess = {
                "bytes": f"is larger than {size}",
                "unpacked_bytes": f"unpacks to more than {size}",
                "values": f"holds more than {most:,} values, counting skeletons and outlines",
                "nesting": f"nests brackets more than {most} deep",
                "plates": f"holds more than {most:,} plates or files",
            }.get(name, f"holds more than {most:,} {name}")
            advice = "Remove its custom data." if name == "nesting" else self.advice
            raise InputError(f"The file {excess}. {advice}")


PAGE = Limits(
    bytes=100 * MEGABYTE,  # as the browser has compressed it
    unpacked_bytes=400 * MEGABYTE,
    points=5_000_000,
    values=50_000_000,
    cells=100_000_000,
    nesting=32,
    worms=50_000,
    plates=200,
    advice="Split it, or use the command line, which takes more.",
)
COMMAND_LINE = Limits(
    bytes=4096 * MEGABYTE,
    unpacked_bytes=4096 * MEGABYTE,
    points=50_000_000,
    values=600_000_000,
    cells=1_000_000_000,
    nesting=100,
    worms=1_000_000,
    plates=10_000,
    advice="Split it, or export only the time and position of each worm's centre.",
)

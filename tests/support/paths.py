"""Where things are. `SHARED` is beside a checkout, and may be absent."""

from pathlib import Path

ROOT = Path(__file__).parents[2]
SHARED = ROOT.parent / "shared"
REFERENCE = ROOT / "tests" / "reference"

"""A sweep's CSV file, written point by point so that an interrupted run can go on."""

import hashlib
from collections.abc import Iterable
from pathlib import Path

from wormdash.errors import InputError
from wormdash.experiments.result import Row
from wormdash.experiments.sweep import MEASURES, Sweep
from wormdash.files.tables import to_csv
from wormdash.version import ENGINE_VERSION


class SweepFile:
    """Each row ends in a digest of the sweep and the engine, which tells whose file it is."""

    def __init__(self, path: Path, sweep: Sweep) -> None:
        self.path, self.sweep = path, sweep
        # Fields at their defaults are left out, so a field added later changes no digest.
        identity = repr((sorted(sweep.essentials().items()), ENGINE_VERSION))
        self.id = "s" + hashlib.sha256(identity.encode()).hexdigest()[:12]
        self.columns = [
            *sweep.label_of(next(sweep.points())),
            *MEASURES,
            *sweep.protocol_column,
            "sweep_id",
        ]
        self.header = to_csv([], self.columns).encode()

    def resume(self) -> int:
        """Check the file, drop a half-written last line, and count the points that it holds."""
        with self.path.open("a+b") as file:
            file.seek(0)
            header = file.readline(len(self.header))
            if not self.header.startswith(header):
                raise self._foreign()
            if header != self.header:
                file.write(self.header[len(header) :])
                return 0
            done, points = 0, self.sweep.points()
            for line in file:
                point = next(points, None)
                if point is None:
                    raise self._foreign()
                label = to_csv([self.sweep.label_of(point)], header=False)[:-1].encode() + b","
                if not line.endswith(b"\n") and line[: len(label)] == label[: len(line)]:
                    file.truncate(file.tell() - len(line))
                    break
                if not (line.startswith(label) and line.endswith(f",{self.id}\n".encode())):
                    raise self._foreign()
                done += 1
        return done

    def append(self, rows: Iterable[Row]) -> None:
        with self.path.open("ab") as file:
            for row in rows:
                file.write(to_csv([row | {"sweep_id": self.id}], header=False).encode())
                file.flush()

    def _foreign(self) -> InputError:
        return InputError(
            f"{self.path.name} holds a different sweep, or was edited. It is unchanged. "
            "Give another --output, or the settings that it was started with."
        )

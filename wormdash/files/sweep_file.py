"""A sweep's CSV file, written point by point so that an interrupted run can go on."""

import hashlib
from collections.abc import Iterable
from pathlib import Path

from wormdash.engine.worms import engine_version
from wormdash.errors import InputError
from wormdash.experiments.assay import AssayResult
from wormdash.experiments.sweep import MEASURES, Point, Sweep
from wormdash.files.tables import to_csv
from wormdash.version import ENGINE_VERSION


class SweepFile:
    """Each row ends in a checksum of the sweep and of that row's engine version. It tells whose
    file this is, and whether the row's numbers still stand."""

    def __init__(self, path: Path, sweep: Sweep) -> None:
        self.path, self.sweep = path, sweep
        # Fields at their defaults are left out, so a field added later changes no checksum.
        self._fields = sorted(sweep.essentials().items())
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
                if not line.startswith(label):
                    raise self._foreign()
                self._check_id(point, line.rpartition(b",")[2].decode(errors="replace"))
                done += 1
        return done

    def append(self, finished: Iterable[tuple[Point, AssayResult]]) -> None:
        with self.path.open("ab") as file:
            for point, result in finished:
                id_ = {"sweep_id": self._id(result.assay.engine_version)}
                file.write(to_csv([self.sweep.row_of(point, result) | id_], header=False).encode())
                file.flush()

    def _id(self, version: str) -> str:
        return "s" + hashlib.sha256(repr((self._fields, version)).encode()).hexdigest()[:12]

    def _check_id(self, point: Point, last_cell: str) -> None:
        if last_cell == self._id(engine_version(point.edited_strain.parameters)) + "\n":
            return
        if last_cell == self._id(ENGINE_VERSION) + "\n":
            raise InputError(
                f"{self.path.name} was begun before steering was corrected, and its numbers for "
                f"{point.edited_strain} no longer hold. It is unchanged. Give another --output."
            )
        raise self._foreign()

    def _foreign(self) -> InputError:
        return InputError(
            f"{self.path.name} holds a different sweep, or was edited. It is unchanged. "
            "Give another --output, or the settings that it was started with."
        )

"""An output whose files are written by someone else, such as GDAL, and staged by us."""

from __future__ import annotations

from collections.abc import Sequence

from ....core.staging import Staging
from .sinks import Output


class StagedFiles(Output):
    def __init__(self, path: str) -> None:
        self.id, self.staging = path, Staging(path)

    def finish(self, protected: Sequence[str]) -> None:
        self.staging.secure(protected)

    def publish(self, protected: Sequence[str]) -> None:
        self.staging.publish(protected)

    def undo(self) -> None:
        self.staging.undo()

    def discard(self) -> None:
        self.staging.discard()

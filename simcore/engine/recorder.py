"""Frames streamed to temporary files, so that a long run needs no more memory than a short one."""

import tempfile
from typing import Any

import numpy as np

from ..errors import InputError


class Recorder:
    def __init__(self, still_ids: np.ndarray, still_offset: np.ndarray) -> None:
        """The people who stand still are in every frame, though the engine never sees them."""
        self._still = (still_ids.astype(np.int32), still_offset.astype(np.float32))
        self._files = [tempfile.TemporaryFile() for _ in self._still]  # noqa: SIM115 (closed by `arrays`)
        self._rows_in_frame: list[np.ndarray] = []

    def add(self, person: np.ndarray, offset: np.ndarray, rows_in_frame: np.ndarray) -> None:
        for file, rows, still in zip(self._files, (person, offset), self._still, strict=True):
            if len(still):
                frames = np.split(rows, np.cumsum(rows_in_frame)[:-1])
                rows = np.concatenate([part for frame in frames for part in (frame, still)])
            try:
                file.write(np.ascontiguousarray(rows).data)
                file.flush()
            except OSError as error:
                raise InputError(
                    f"The run cannot be stored in {tempfile.gettempdir()} ({error.strerror}). "
                    "Free some space, or raise record_interval."
                ) from None
        self._rows_in_frame.append(rows_in_frame.astype(np.int64) + len(self._still[0]))

    def arrays(self) -> dict[str, Any]:
        """A Run's rows, mapped from the files, which go when the arrays do."""
        first_row = np.append(0, np.cumsum(np.concatenate(self._rows_in_frame)))
        with self._files[0] as person, self._files[1] as offset:
            return {
                "first_row": first_row,
                "person": np.asarray(np.memmap(person, np.int32, "r")),
                "offset": np.asarray(np.memmap(offset, np.float32, "r")).reshape(-1, 3),
            }

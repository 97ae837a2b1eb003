"""Frames streamed to temporary files, so that a long run needs no more memory than a short one."""

import tempfile
from typing import Any

import numpy as np

from ..errors import InputError


class Recorder:
    def __init__(self) -> None:
        self._files = [tempfile.TemporaryFile() for _ in range(2)]  # noqa: SIM115 (closed by `arrays`)
        self._rows_in_frame: list[np.ndarray] = []

    def add(self, person: np.ndarray, offset: np.ndarray, rows_in_frame: np.ndarray) -> None:
        for file, rows in zip(self._files, (person, offset), strict=True):
            try:
                file.write(np.ascontiguousarray(rows).data)
                file.flush()
            except OSError as error:
                raise InputError(
                    f"The run cannot be stored in {tempfile.gettempdir()} ({error.strerror}). "
                    "Free some space, or raise record_interval."
                ) from None
        self._rows_in_frame.append(rows_in_frame.copy())

    def arrays(self) -> dict[str, Any]:
        """A Run's rows, mapped from the files, which go when the arrays do."""
        first_row = np.append(0, np.cumsum(np.concatenate(self._rows_in_frame)))
        if not first_row[-1]:  # an empty file cannot be mapped
            return {
                "first_row": first_row,
                "person": np.zeros(0, np.int32),
                "offset": np.zeros((0, 3), np.float32),
            }
        with self._files[0] as person, self._files[1] as offset:
            return {
                "first_row": first_row,
                "person": np.asarray(np.memmap(person, np.int32, "r")),
                "offset": np.asarray(np.memmap(offset, np.float32, "r")).reshape(-1, 3),
            }

"""Frames streamed to temporary files, so that a long run needs no more memory than a short one."""

import os
import tempfile
import weakref
from typing import Any

import numpy as np

from ..errors import InputError, make_no_room_error


class Recorder:
    def __init__(self) -> None:
        try:
            self._files = [tempfile.TemporaryFile(buffering=0) for _ in range(2)]  # noqa: SIM115
        except OSError as error:
            raise make_no_room_error(error) from None
        for file in self._files:
            weakref.finalize(self, file.close)
        self._rows_in_frame: list[np.ndarray] = []
        self._changes: list[np.ndarray] = []

    def add(self, person: np.ndarray, offset: np.ndarray, rows_in_frame: np.ndarray) -> None:
        for file, rows in zip(self._files, (person, offset), strict=True):
            try:
                file.seek(0, os.SEEK_END)  # on Windows, mapping the file has rewound it
                unwritten = np.ascontiguousarray(rows).reshape(-1).view(np.uint8)
                while len(unwritten):  # a disk that fills takes a part, and refuses the next
                    unwritten = unwritten[file.write(unwritten.data) :]
            except OSError as error:
                raise InputError(
                    f"The run cannot be stored in {tempfile.gettempdir()} ({error.strerror}). "
                    "Free some space, or raise record_interval."
                ) from None
        self._rows_in_frame.append(rows_in_frame.copy())

    def add_changes(self, changes: np.ndarray) -> None:
        """Rows of a person's id, a frame, and the activity that they take up in it."""
        self._changes.append(changes.copy())

    def list_pauses(self) -> np.ndarray:
        """As `Outcome.pauses` has them."""
        changes = np.concatenate(self._changes)
        person, first, activity = changes[np.argsort(changes[:, 0], kind="stable")].T
        frames = sum(map(len, self._rows_in_frame))
        stop = np.where(np.diff(person, append=-1) == 0, np.roll(first, -1), frames)
        return np.column_stack([person, first, stop, activity])[activity > 0].astype(np.int32)

    def arrays(self) -> dict[str, Any]:
        """A Run's rows, mapped from the files, which go when the arrays do."""
        first_row = np.append(0, np.cumsum(np.concatenate(self._rows_in_frame)))
        if not first_row[-1]:  # an empty file cannot be mapped
            return {
                "first_row": first_row,
                "person": np.zeros(0, np.int32),
                "offset": np.zeros((0, 3), np.float32),
            }
        person, offset = self._files
        return {
            "first_row": first_row,
            "person": np.asarray(np.memmap(person, np.int32, "r")),
            "offset": np.asarray(np.memmap(offset, np.float32, "r")).reshape(-1, 3),
        }

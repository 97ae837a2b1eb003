"""Reading an IFC file or a DXF plan as a Job."""

import json
import shutil
from collections.abc import Callable, Sequence
from pathlib import Path

from ..errors import at_place
from ..formats.buildings.contents import BuildingContents
from ..formats.buildings.reader import read_building_file
from ..jobs.job import Job
from ..progress import Progress

_REQUEST = "request.json"
_CONTENTS = "contents.npz"


class BackgroundBuildingFile(Job[BuildingContents]):
    """Messages start with `place`, if there is one. A file that `is_temporary` is taken over by the job."""

    _task = "opening"

    def __init__(
        self,
        path: Path,
        layers: Sequence[str],
        unit: float | None,
        *,
        place: str = "",
        is_temporary: bool = False,
    ) -> None:
        def prepare(folder: Path) -> None:
            file = shutil.move(path, folder / f"model{path.suffix}") if is_temporary else path.absolute()
            request = {"path": str(file), "layers": list(layers), "unit": unit}
            (folder / _REQUEST).write_text(json.dumps(request), encoding="utf-8")

        self._place = place
        super().__init__(read_building_file_in, prepare)

    def _collect(self) -> BuildingContents:
        if not self._place:
            return super()._collect()
        with at_place(self._place):
            return super()._collect()

    def _load(self, folder: Path) -> BuildingContents:
        return BuildingContents.load(folder / _CONTENTS)


def read_building_file_in(folder: Path, report: Callable[[Progress], None]) -> None:
    request = json.loads((folder / _REQUEST).read_bytes())
    contents = read_building_file(Path(request["path"]), request["layers"], request["unit"], report)
    contents.save(folder / _CONTENTS)

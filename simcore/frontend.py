"""What the add-on shares with simcore beyond the public interface. The two always ship together."""

from .building import role_from_name
from .console import add_command, add_read_options, progress_bar, read_options, run_command
from .errors import at_place
from .files import check_writable, draft_path, read_bytes, written_whole
from .run import Layout
from .scenario import MAX_PEOPLE
from .settings import Setting, settings_of
from .thinning import thin

__all__ = [
    "MAX_PEOPLE",
    "Layout",
    "Setting",
    "add_command",
    "add_read_options",
    "at_place",
    "check_writable",
    "draft_path",
    "progress_bar",
    "read_bytes",
    "read_options",
    "role_from_name",
    "run_command",
    "settings_of",
    "thin",
    "written_whole",
]

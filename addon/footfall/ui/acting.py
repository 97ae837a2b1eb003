"""An operator that calls one function, and turns its refusal into a message."""

from collections.abc import Sequence
from typing import Any

from simcore import InputError

from . import session
from .waiting import is_editable


class Acting:
    bl_options: Any = {"UNDO"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        return is_editable(cls, context)

    def act(self, context: Any) -> Sequence[str] | None:
        """Returns the warnings to show, if any."""
        raise NotImplementedError

    def execute(self, context: Any) -> set[Any]:
        try:
            warnings = self.act(context)
        except (InputError, OSError) as error:
            return session.refuse(self, error)
        return session.succeed(self, warnings or ())

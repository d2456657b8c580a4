"""Reasons, flags and warnings. Code decides by a member or its code; only people read the wording."""

from enum import Enum
from typing import Any


class Message(Enum):
    """Each package lists its own in a `messages.py`: the member's name is the code, and its value the wording.

    The wording may hold `{fields}` for `str.format`.
    """

    @property
    def code(self) -> str:
        return self.name.lower()

    def text(self, **fields: Any) -> str:
        return str(self.value).format(**fields)

    @classmethod
    def wordings(cls) -> dict[str, str]:
        """Each code's wording, in the order of the class."""
        return {member.code: str(member.value) for member in cls}

"""The codes of US states."""

import re
import unicodedata
from functools import cache
from pathlib import Path

from damstat.core.yaml_files import read_yaml


@cache
def _state_codes() -> dict[str, str]:
    return {name.upper(): code for name, code in read_yaml(Path(__file__).parent / "states.yaml").items()}


def state_codes() -> list[str]:
    """The postal codes of the states and territories."""
    return list(_state_codes().values())


def state_code(text: str | None) -> str | None:
    """A state's code. An ID that has strayed into the column gives its prefix; other regions keep their name."""
    if text is None:
        return None
    text = unicodedata.normalize("NFKC", text).replace(".", "")
    return text[:2].upper() if re.fullmatch(r"[A-Za-z]{2}\d*", text) else _state_codes().get(text.upper(), text.upper())

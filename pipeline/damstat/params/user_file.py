"""Reads a params.yaml as people write it."""

from pathlib import Path
from typing import Any

from damstat.core.errors import InputError
from damstat.core.yaml_files import read_yaml


def read_sections(file: Path) -> dict[Any, Any]:
    content = read_yaml(file) or {}
    if not isinstance(content, dict):
        raise InputError(f"{file.name} must hold sections such as rates:. `damstat init` writes one.")
    return content

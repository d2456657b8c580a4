"""Reads YAML files in the encodings that editors save."""

import codecs
from pathlib import Path
from typing import Any

import yaml

from damstat.core.errors import InputError


def read_text(path: Path) -> str:
    """A file's text, from UTF-8, UTF-16 or cp1252."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the path.") from None
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def read_yaml(path: Path) -> Any:
    """A YAML file's content."""
    text = read_text(path)
    try:
        return yaml.load(text, Loader=getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    except (yaml.YAMLError, ValueError) as error:
        raise InputError(f"{path.name} is not valid YAML: {' '.join(str(error).split())}") from None

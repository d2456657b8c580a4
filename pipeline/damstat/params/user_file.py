"""Reads a params.yaml as people write it.

YAML guesses types, and so takes 050 for 40, 1:30 for 90 and the sheet "no" for false. Here a value stays text until
its parameter, which knows its type, reads it.
"""

import re
from pathlib import Path
from typing import Any

import yaml

from damstat.core import notices
from damstat.core.errors import InputError
from damstat.core.notices import Message
from damstat.core.yaml_files import read_text


class Warn(Message):
    """The warnings about parameters."""

    KEY_REPEATED = "{file}: {key} is set on line {first} and again on line {last}. The later value is used; delete one."
    MISNAMED_FILE = "{file} was not read. Rename it to params.yaml, or give it with --params."
    SET_REPEATED = "--set {key} is given twice, and only the later value, {value}, is used."


_TAG = "tag:yaml.org,2002:"
# Text in quotes that starts a key, a value or an item of a list.
_QUOTED = re.compile(r"""(?<![^\s\[{,:])(?:'[^'\n]*'|"(?P<double>[^"\n]*)"|[“”‘](?P<curly>[^“”’\n]*)[”’])""")
_PATH = re.compile(r"(?:[A-Za-z]:|\.{0,2}|~)\\.*|.*\.[A-Za-z]{2,7}")
# What a program that writes YAML would escape in a path: a backslash, or a letter with an accent.
_MEANT_ESCAPE = re.compile(r"\\\\|(?<!:)\\(?:x[89A-Fa-f][0-9A-Fa-f]|u[0-9A-Fa-f]{4})")
_KEY_WITHOUT_COLON = re.compile(
    r"^ *(?P<key>[A-Za-z_][\w.]+)(?::(?=[^\s\\/])| *= *)(?P<value>(?:(?!: ).)*)$", re.MULTILINE
)


class _Loader(yaml.SafeLoader):
    yaml_implicit_resolvers: dict[Any, Any] = {}


_Loader.add_implicit_resolver(f"{_TAG}null", re.compile(r"^(?:~|null|Null|NULL|)$"), ["~", "n", "N", ""])
_Loader.add_implicit_resolver(f"{_TAG}merge", re.compile(r"^<<$"), ["<"])
# Only a number is ever written so.
_Loader.add_implicit_resolver(f"{_TAG}int", re.compile(r"^0x[0-9a-fA-F]+$"), ["0"])


def read_sections(file: Path) -> dict[Any, Any]:
    """The sections of a params.yaml, with every value as text."""
    text = _tidied(read_text(file))
    try:
        content = _parsed(text, file.name) or {}
        if not isinstance(content, dict) or any(isinstance(content[key], str) and "." not in key for key in content):
            _check_colons(text, file.name)
    except _NotYaml:
        _check_colons(text, file.name)
        raise
    if not isinstance(content, dict):
        raise InputError(f"{file.name} must hold sections such as rates:. `damstat init` writes one.")
    return content


def parse_as_written(text: str, place: str) -> Any:
    """Mappings, lists, text and None."""
    return _parsed(_tidied(text), place)


class _NotYaml(InputError):
    pass


def _tidied(text: str) -> str:
    """Mends what editors and Windows put into a file, and YAML forbids or misreads."""
    # A web page pastes no-break spaces. Those within a value may belong to it.
    text = re.sub(
        r"(?:^|(?<=:))[ \xa0]+", lambda gap: " " * len(gap[0]), text.replace("\r\n", "\n"), flags=re.MULTILINE
    )
    # A tab counts as one step of the file's other indents.
    step = min(re.findall(r"^( +)[^\s#]", text, re.MULTILINE), key=len, default="  ")
    text = re.sub(r"^[ \t]+", lambda indent: indent[0].replace("\t", step), text, flags=re.MULTILINE)
    return _QUOTED.sub(_requoted, text.replace("\t", " "))


def _requoted(quoted: re.Match[str]) -> str:
    """In single quotes a backslash is a backslash; in double quotes "C:\\new" would hold a line break."""
    double = quoted["double"] or ""
    is_windows_path = _PATH.fullmatch(double) and "\\" in _MEANT_ESCAPE.sub("", double)
    literal = double if is_windows_path else quoted["curly"]
    return quoted[0] if literal is None else "'" + literal.replace("'", "''") + "'"


def _check_colons(text: str, place: str) -> None:
    if found := _KEY_WITHOUT_COLON.search(text):
        line = text.count("\n", 0, found.start()) + 1
        raise InputError(
            f"{place}, line {line}: a key needs a colon and a space. Write {found['key']}: {found['value']}"
        )


def _parsed(text: str, place: str) -> Any:
    try:
        loader, content = _Loader(text), None
        lines: dict[str, tuple[int, Any]] = {}
        while loader.check_node():
            content = _joined(content, _value(loader.get_node(), loader, "", lines, place))
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        where = f"{place}, line {mark.line + 1}" if mark else place
        raise _NotYaml(
            f"{where} is not valid YAML: {getattr(error, 'problem', error)}. Line up the keys of a section, and put "
            "a value with a backslash or other signs in 'single quotes'."
        ) from None
    return content


def _value(node: Any, loader: _Loader, key: str, lines: dict[str, tuple[int, Any]], place: str) -> Any:
    """`lines` has the line and the value of every dotted key so far."""
    if isinstance(node, yaml.SequenceNode) and any(isinstance(item, yaml.MappingNode) for item in node.value):
        # Each record of a list has keys of its own.
        return [_value(item, loader, "", {}, place) for item in node.value]
    if not isinstance(node, yaml.MappingNode):
        value, line = loader.construct_object(node, deep=True), node.start_mark.line + 1
        if key in lines and lines[key][1] not in (None, value):
            notices.warn(Warn.KEY_REPEATED, file=place, key=key, first=lines[key][0], last=line)
        lines[key] = (line, value)
        return value
    content: dict[str, Any] = {}
    inherited: dict[str, Any] = {}
    for name, item in node.value:
        if name.tag == f"{_TAG}merge":
            shared = loader.construct_object(item, deep=True)
            for mapping in shared if isinstance(shared, list) else [shared]:
                inherited = dict(mapping) | inherited
        else:
            word = str(name.value)
            content[word] = _joined(content.get(word), _value(item, loader, f"{key}.{word}".lstrip("."), lines, place))
    return inherited | content


def _joined(earlier: Any, later: Any) -> Any:
    """A section that stands twice holds the keys of both. Of a key that stands twice, the later value counts."""
    if not isinstance(earlier, dict):
        return later
    if isinstance(later, dict):
        return earlier | {key: _joined(earlier.get(key), value) for key, value in later.items()}
    return earlier if later is None else later

"""Applies input.values: the user's own names for the classes or labels of one column."""

import re

from damstat.core.errors import some
from damstat.core.units import plain_key
from damstat.ingest.classes import choice
from damstat.ingest.headers.claims import Column
from damstat.ingest.headers.header import Header
from damstat.ingest.job import Entry, Job

_NO_CLASS = ("", "missing", "ignore", "null", "unknown")


class OwnClasses:
    def __init__(self, column: Column, header: Header, job: Job) -> None:
        self._column, self._header, self._job = column, header, job
        # What each text means, and the entry of the settings that says so, by the text's key.
        self.names: dict[str, str] = {}
        self._entries: dict[str, Entry] = {}
        for written, meanings in job.settings.values.items():
            if column.field.kind in ("choice", "label") and self._is_meant(written):
                for text, meaning in meanings.items():
                    if plain_key(text):
                        self.names[plain_key(text)] = meaning
                        self._entries[plain_key(text)] = ("values", written, text)

    def _is_meant(self, written: str) -> bool:
        """A field may be called by any of its names or its header. Fields with the same classes share their names."""
        wanted, named = self._column.field, self._job.schema.spellings.get(plain_key(written))
        shares_classes = bool(named and named.choices and named.choices == wanted.choices)
        return named is wanted or shares_classes or plain_key(written) == plain_key(self._column.header)

    def notice(self, text: str) -> bool:
        """Whether the whole of `text` has a meaning of the user's. Notes each entry that it or its list uses."""
        if not self.names:
            return False
        for key in sorted(
            {plain_key(part) for part in (text, *re.split(r"[;,/&+]| or | and ", text))} & set(self.names)
        ):
            self._job.matched.add(self._entries[key])
            self._check(key)
        return plain_key(text) in self.names

    def means_missing(self, text: str) -> bool:
        meaning = self.names[plain_key(text)].lower()
        return meaning in _NO_CLASS and meaning not in self._column.field.choices

    def _check(self, key: str) -> None:
        wanted, meaning = self._column.field, self.names[key]
        if wanted.choices and meaning.lower() not in _NO_CLASS and not choice(meaning, wanted):
            refusal = (
                f'{self._header.place(self._column)}: input.{".".join(self._entries[key])} is "{meaning}", which is '
                f"no class of {wanted.name}. Use one of {some([*wanted.choices, 'missing'], 14)}."
            )
            if refusal not in self._job.refusals:
                self._job.refusals.append(refusal)

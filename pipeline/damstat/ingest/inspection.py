"""Shows how a file is read, even one that a run would refuse."""

import math
from pathlib import Path

from damstat.core import notices
from damstat.core.errors import InputError, suggest
from damstat.ingest.headers.finding import find_header
from damstat.ingest.headers.words import CLOSE
from damstat.ingest.job import Job
from damstat.ingest.reading import Reading, examine
from damstat.ingest.schema import schemas_by_role
from damstat.ingest.sheet import Sheet
from damstat.ingest.sources import Source, open_sheets
from damstat.params import Params

# A file that would do for several roles is taken for the first: a failure list has all that an inventory needs.
_ROLES_FIRST = ("overrides", "failures", "inventory", "breach", "dams")
# A role is passed over if it explains fewer columns than this share of what the best one does.
_ENOUGH = 0.5


def inspected(source: Source, role: str | None, params: Params) -> Reading:
    if role is not None and role not in schemas_by_role():
        roles = ", ".join(schemas_by_role())
        raise InputError(f'There is no role "{role}".{suggest(role, schemas_by_role())} The roles are {roles}.')
    if isinstance(source, str | Path) and Path(source).suffix.lower() in (".yaml", ".yml"):
        raise InputError(f"{Path(source).name} is YAML, and has no columns to show. Give a table.")
    role = role or _role_in_params(source, params)
    sheets = []
    if role is None:
        with notices.recording():
            sheets = open_sheets(source, params.input.of(""))
            role = _likeliest_role(sheets, params)
    # Text costs nothing to open again, and its remedies then name the role.
    if not sheets or sheets[0].separator or "sheet" in params.input.by_role.get(role, {}):
        sheets = open_sheets(source, params.input.of(role), role)
    return examine(sheets, Job(schemas_by_role()[role], params.input.of(role), counts_every_column=True))


def _role_in_params(source: Source, params: Params) -> str | None:
    if not isinstance(source, str | Path):
        return None
    return next((role for role, path in params.files.by_role() if path.resolve() == Path(source).resolve()), None)


def _likeliest_role(sheets: list[Sheet], params: Params) -> str:
    explained, lacking = {}, {}
    for role in dict.fromkeys([*_ROLES_FIRST, *schemas_by_role()]):
        job = Job(schemas_by_role()[role], params.input.of(role))
        header = find_header(sheets, job)
        close = [like.field.name for like in header.likenesses.values() if like.score >= CLOSE]
        explained[role] = len({column.index for column in header.columns if column.field.kind != "text"}) + len(close)
        # A setting makes up for a misspelt header, and for an inventory's lack of IDs.
        lacking[role] = sum(choices != ["dam_id"] and not set(choices) & set(close) for choices in header.missing(job))
    likely = [role for role in explained if explained[role] >= _ENOUGH * max(explained.values())]
    return min(likely, key=lambda role: (-explained[role], lacking[role]) if lacking[role] else (-math.inf, 0))

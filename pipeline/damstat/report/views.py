"""The views of the page. Each is the template `templates/views/NAME.html`, and has the address `index.html#NAME`."""

from collections.abc import Callable
from dataclasses import dataclass

from damstat.report.results import Results


@dataclass(frozen=True)
class View:
    name: str
    title: str
    subject: str
    # Whether it is about files that the reader gave. Its subject then comes first.
    is_own: Callable[[Results], object] = lambda results: False
    is_shown: Callable[[Results], object] = lambda results: True


def _has_cases(results: Results) -> bool:
    return bool(results.own_databases)


_BREACH, _DAM, _RATES, _RISK, _RUN = "Breach equations", "One dam", "Failure rates", "Risk", "This run"
VIEWS = [
    View("summary", "Summary", ""),
    View("cases", "Your breach cases", _BREACH, _has_cases, _has_cases),
    View("uncertainty", "The uncertainty table", _BREACH),
    View("intervals", "Which intervals hold", _BREACH),
    View("equations", "The equations", _BREACH, lambda results: results.params.files.equations),
    View("quality", "Doubtful data", _BREACH),
    View("risk", "Risk matrix", _RISK, lambda results: results.params.files.failure_modes),
    View("overtopping", "Overtopping", _RISK, lambda results: results.params.files.grids),
    View("outflow", "Outflow", _DAM, lambda results: results.params.files.dams),
    View("provenance", "Inputs and parameters", _RUN),
]


def by_subject(results: Results) -> dict[str, list[View]]:
    """The views of this run, in the order of its navigation."""
    subjects: dict[str, list[View]] = {}
    for view in VIEWS:
        if view.is_shown(results):
            subjects.setdefault(view.subject, []).append(view)

    def place(subject: str) -> tuple[bool, bool]:
        return bool(subject), not any(view.is_own(results) for view in subjects[subject])

    return {subject: subjects[subject] for subject in sorted(subjects, key=place)}

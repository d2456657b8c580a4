"""The views of the page. Each is the template `templates/views/NAME.html`, and has the address `index.html#NAME`."""

from collections.abc import Callable
from dataclasses import dataclass

from damstat.report.rate_results import is_own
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
    View("rates", "Your failure rates", _RATES, is_own, is_own),
    View("record", "Your record", _RATES, is_own, is_own),
    View("models", "Time, age and models", _RATES, is_own, is_own),
    View("us-rates", "US failure rates", _RATES),
    View("papers", "The papers' rates", _RATES),
    View("example", "A synthetic example", _RATES, is_shown=lambda results: not is_own(results)),
    View("cases", "Your breach cases", _BREACH, _has_cases, _has_cases),
    View("uncertainty", "The uncertainty table", _BREACH),
    View("intervals", "Which intervals hold", _BREACH),
    View("equations", "The equations", _BREACH, lambda results: results.params.files.equations),
    View("quality", "Doubtful data", _BREACH),
    View("predictions", "Predictions", _DAM, lambda results: results.params.files.dams),
    View("outflow", "Outflow", _DAM),
    View("risk", "Risk matrix", _RISK, lambda results: results.params.files.failure_modes),
    View("overtopping", "Overtopping", _RISK, lambda results: results.params.files.grids),
    View("inputs", "Inputs and parameters", _RUN),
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

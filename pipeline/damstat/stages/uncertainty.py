"""The stage `uncertainty`."""

from damstat.breach.prediction.references import checked_catalogue
from damstat.breach.study import added_cases, published
from damstat.breach.study import uncertainty as table
from damstat.breach.study.describe import describe
from damstat.params import Params
from damstat.report.formulas import printed_formulas
from damstat.stages.declaration import Stage
from damstat.storage.store import Store


def work(store: Store, params: Params) -> None:
    """Writes each equation's error on each case, and the uncertainty table."""
    catalogue, every_case = checked_catalogue(params), store.read("breach_cases")
    fitted = table.fit_predictions(every_case, catalogue, params)
    errors = table.case_errors(every_case, catalogue, fitted, store.read("breach_set_aside"), params)
    summary = table.with_limits(table.summarise(errors, catalogue, params), errors, every_case, params)
    equations = describe(catalogue, params.breach.outlier_passes)
    store.write("equations", equations.assign(printed=printed_formulas(equations)))
    store.write("breach_fit_predictions", fitted)
    store.write("breach_errors", errors)
    store.write("breach_uncertainty", summary)
    store.write("breach_comparison", published.compare_uncertainty(summary))
    store.write("breach_unlocks", table.missing_input_gains(every_case, catalogue, params))
    store.write("breach_additions", added_cases.changes(summary, errors, every_case))
    table.warn_of_notes(summary)


STAGE = Stage(
    "uncertainty",
    "applying every equation to every case",
    work,
    uses=lambda params: (params.files.equations, params.input.of("equations"), params.breach),
    shipped=["published/wahl_uncertainty.csv"],
    reads=["breach_cases", "breach_set_aside"],
    writes=[
        "equations",
        "breach_fit_predictions",
        "breach_errors",
        "breach_uncertainty",
        "breach_comparison",
        "breach_unlocks",
        "breach_additions",
    ],
)

"""Each module declares its commands in `register`. A command calls one public function and prints what it returns.

Nothing heavy is imported at the top of these modules, which keeps --help quick.
"""

from damstat.cli.commands import (
    audit,
    files,
    hecras,
    hydrograph,
    inspection,
    pipeline,
    predict,
    rates,
    risk,
    uncertainty,
)

# In the order of --help.
MODULES = [pipeline, uncertainty, rates, inspection, predict, hydrograph, hecras, risk, files, audit]

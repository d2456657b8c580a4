"""DVC, for a params.yaml that damstat reads and strict YAML refuses: python tools/run_dvc.py repro

DVC parses params.yaml to fill in `${...}` in dvc.yaml, and has no option not to. Ours has nothing to fill in.
"""

import sys

import dvc.cli
import dvc.parsing

if __name__ == "__main__":
    dvc.parsing.DEFAULT_PARAMS_FILE = None
    sys.exit(dvc.cli.main(sys.argv[1:]))

"""params.yaml as the model of the parameters implies it. After changing a parameter: make generated"""

from pathlib import Path

from damstat.params.template import template

if __name__ == "__main__":
    (Path(__file__).parents[1] / "params.yaml").write_text(template(), encoding="utf-8", newline="\n")

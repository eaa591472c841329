import subprocess
import sys

import pytest

PROGRAM = """
import gc, sys
from hxmoo.cli import main
try:
    main({arguments})
except SystemExit:
    print(gc.isenabled(), gc.get_freeze_count() > 50_000, "hxmoo.problems.shell" in sys.modules)
"""


@pytest.mark.parametrize(("arguments", "frozen"), [("", True), ("sys.argv[1:]", False)])
def test_only_a_command_spares_the_collector_and_neither_imports_other_models(arguments, frozen, tmp_path):
    short = ["--runs=1", "--set=search.evaluations=200", "--set=search.refine=false", "--no-plots"]
    command = [
        sys.executable,
        "-c",
        PROGRAM.format(arguments=arguments),
        "run",
        "spiral-plate-slurry",
        *short,
    ]
    said = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout
    assert said.splitlines()[-1] == f"True {frozen} False"

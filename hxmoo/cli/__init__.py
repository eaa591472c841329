"""The command line. Each command's module parses and prints, and imports its workflow only when it runs."""

import sys
from importlib import import_module
from typing import Annotated

import typer

from hxmoo.cli.output import messages, whole_output
from hxmoo.cli.process import own_the_process
from hxmoo.errors import HxmooError

COMMANDS = (
    "run",
    "compare",
    "rate",
    "list_",
    "show",
    "init",
    "pick",
    "plot",
    "report",
    "benchmark",
    "reproduce",
)

app = typer.Typer(
    no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
)
for name in COMMANDS:
    app.command(name.rstrip("_"))(import_module(f"hxmoo.cli.{name}").command)


def _print_version(asked: bool) -> None:
    if asked:
        from hxmoo.store.fingerprint import build

        print(f"hxmoo {build()}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version.")
    ] = False,
) -> None:
    """Multi-objective optimisation of heat exchangers. Begin with: hxmoo run spiral-plate-slurry"""


def main(arguments: list[str] | None = None) -> None:
    """Run a command, and exit with its status."""
    if arguments is None:
        own_the_process()
    try:
        with whole_output(), messages():
            app(arguments, prog_name="hxmoo")
    except HxmooError as error:
        print(error if error.exit_status == 3 else f"Error: {error}", file=sys.stderr)
        sys.exit(error.exit_status)
    except OSError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(1)

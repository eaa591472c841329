"""Options and printing that several commands share."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

StudyArgument = Annotated[str, Argument(metavar="STUDY", help="A bundled study's name, or a study file.")]
Settings = Annotated[
    list[str] | None,
    Option("--set", metavar="KEY=VALUE", help='Set any key, as in --set "cold.inlet=12 degC".'),
]
Out = Annotated[Path | None, Option(metavar="DIR", help="The results folder; by default results/<name>.")]
Runs = Annotated[
    int | None, Option(metavar="N", help="Independent runs. More than before adds to the folder.")
]
Seed = Annotated[int | None, Option(metavar="S", help="Seed of the first run.")]
Jobs = Annotated[int, Option(metavar="N", help="Worker processes; -1 for one on each core.")]
Scheduler = Annotated[
    str | None, Option(metavar="ADDRESS", help="Run on the Dask cluster of this scheduler.")
]
Force = Annotated[bool, Option("--force", help="Start afresh, replacing any results in the folder.")]


@contextmanager
def resumable(force: bool) -> Iterator[None]:
    """Answer Ctrl-C with how to go on."""
    try:
        yield
    except KeyboardInterrupt:
        again = "the same command without --force" if force else "the same command"
        print(f"Interrupted. Finished runs are kept, and {again} resumes.", file=sys.stderr)
        raise Exit(130) from None


def print_table(rows: Iterable[Sequence[object]], numbers_from: int | None = None) -> None:
    """Print rows as aligned columns, those from `numbers_from` on to the right. Nothing is cut or wrapped."""
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    left = len(widths) if numbers_from is None else numbers_from
    for row in cells:
        padded = (
            cell.ljust(widths[at]) if at < left else cell.rjust(widths[at]) for at, cell in enumerate(row)
        )
        print(("  " + "  ".join(padded)).rstrip())

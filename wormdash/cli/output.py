"""What commands print. Data goes to standard output; everything else to standard error."""

import textwrap
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import click

from wormdash.experiments.description import Description
from wormdash.experiments.result import Result
from wormdash.experiments.tables import Table
from wormdash.files.exports import python_lines, shell_line, to_json
from wormdash.files.tables import to_csv

_MOST_CAVEATS = 30


def print_code(format_: str, experiments: Iterable[Description]) -> bool:
    """Print the lines that rerun the experiments, if that is all that was asked for."""
    write = {"python": python_lines, "shell": shell_line}.get(format_)
    if write:
        click.echo("\n".join(write(experiment).rstrip() for experiment in experiments))
    return write is not None


def print_results(
    format_: str, runs: Sequence[tuple[Description, Result]], summary: Callable[[], str]
) -> None:
    if format_ == "csv":
        click.echo(to_csv(row for _, result in runs for row in result.rows()), nl=False)
    elif format_ == "json":
        click.echo(to_json(runs), nl=False)
    else:
        click.echo(summary())
        return
    warn([caveat for _, result in runs for caveat in result.caveats()])


def warn(caveats: Sequence[str]) -> None:
    for caveat in caveats[:_MOST_CAVEATS]:
        click.echo(caveat, err=True)
    if len(caveats) > _MOST_CAVEATS:
        click.echo(f"So it is for {len(caveats) - _MOST_CAVEATS:,} more conditions.", err=True)


def figure_saver(path: Path | None) -> Callable[[Result], None]:
    """Checks at once that the figure can be saved, so that no long run is wasted."""
    if path is None:
        return lambda result: None
    from wormdash.figures.image_file import image_saver

    return image_saver(path)


def table_text(table: Table) -> str:
    rows = ([", ".join([cell.text, *cell.notes]) for cell in row] for row in table.rows)
    parts = [textwrap.fill(table.caption, 100), aligned(table.header, rows) if table.rows else ""]
    return "\n\n".join(filter(None, parts))


def aligned(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, *rows]
    widths = [max(len(line[n]) for line in lines) for n in range(len(header))]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)

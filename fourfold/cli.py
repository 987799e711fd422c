"""The command line. Each command imports its work when called, so that `--help` is instant."""

import gc
import io
import os
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)

Review = Annotated[
    Path,
    typer.Argument(exists=True, metavar="[PATH]", help="A review's folder, or one study file."),
]
Out = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="The outputs' folder.  [default: outputs, in the review]"),
]
KeepGoing = Annotated[
    bool, typer.Option("--keep-going", help="Write the good results despite errors in others.")
]
Cell = Annotated[int, typer.Argument(min=0)]


class Format(StrEnum):
    R = "r"
    STATA = "stata"
    XLSX = "xlsx"
    REVMAN5 = "revman5"
    REVMAN_WEB = "revman-web"


def _version(asked: bool) -> None:
    if asked:
        from pipeline import __version__

        print(f"fourfold {__version__}")
        raise typer.Exit


@app.callback()
def _fourfold(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Turn what papers printed into effects and standard errors for meta-analysis.

    \b
    Examples:
      fourfold init my-review
      fourfold run my-review
      fourfold report my-review

    Exit status: 0 if all is fine, 1 if records or outputs have a problem, 2 for a wrong call.
    """


@app.command("open")
def open_(
    path: Annotated[
        Path, typer.Argument(file_okay=False, metavar="[PATH]", help="A review's folder.")
    ] = Path(),
    port: Annotated[
        int, typer.Option(min=0, max=65535, metavar="N", help="The port; 0 takes a free one.")
    ] = 0,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Print the link without opening it.")
    ] = False,
) -> None:
    """Work on a review in the browser, with each paper beside its form.

    \b
    Example:
      fourfold open my-review
    """
    from fourfold.commands.workbench import open_workbench

    raise typer.Exit(open_workbench(path, port, browser=not no_browser))


@app.command()
def run(path: Review = Path(), out: Out = None, keep_going: KeepGoing = False) -> None:
    """Turn the records into effects and datasets.

    \b
    Examples:
      fourfold run
      fourfold run studies/xie-2008.yaml --out -    (print effects.csv, write nothing)
    """
    from fourfold.commands import review

    raise typer.Exit(review.run(path, out, keep_going))


@app.command()
def check(
    path: Review = Path(),
    strict: Annotated[bool, typer.Option("--strict", help="Fail on warnings too.")] = False,
) -> None:
    """Check that the records are valid and outputs/ is current.

    \b
    Example:
      fourfold check --strict
    """
    from fourfold.commands import review

    raise typer.Exit(review.check(path, strict))


@app.command()
def explain(
    file: Annotated[Path, typer.Argument(exists=True, metavar="FILE", help="A study file.")],
) -> None:
    """Show how each printed number narrowed the tables.

    \b
    Example:
      fourfold explain studies/xie-2008.yaml
    """
    from fourfold.commands import review

    raise typer.Exit(review.explain(file))


@app.command()
def table(
    both: Cell,
    first_only: Cell,
    second_only: Cell,
    neither: Cell,
    level: Annotated[str, typer.Option(help="The confidence level: 90%, 90 or 0.90.")] = "95%",
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Print every test and interval of one paired table.

    \b
    Example:
      fourfold table 1 1 7 12
    """
    from extract.tables.calculator import analyse_table
    from fourfold import table_text
    from schemas import numbers

    try:
        analysis = analyse_table(both, first_only, second_only, neither, level=numbers.level(level))
    except ValueError as reason:
        raise typer.BadParameter(str(reason)) from None
    print(table_text.as_json(analysis) if as_json else table_text.as_text(analysis))


@app.command()
def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", file_okay=False)],
    source: Annotated[
        str | None,
        typer.Option(
            metavar="URL", help="Where CI installs Fourfold from: a git+https URL, or a wheel's."
        ),
    ] = None,
) -> None:
    """Start a review, with examples, a spreadsheet and CI.

    \b
    Example:
      fourfold init my-review
    """
    from fourfold.commands import review
    from pipeline.tools.init.new_review import is_installable

    if source is not None and not is_installable(source):
        raise typer.BadParameter("give a URL: Fourfold is not on PyPI", param_hint="--source")
    raise typer.Exit(review.init(folder, source))


@app.command("import")
def import_(
    sheet: Annotated[
        Path,
        typer.Argument(
            exists=True,
            dir_okay=False,
            metavar="SHEET",
            help="A CSV file, a workbook, or a file from Stata, RevMan or Cochrane.",
        ),
    ],
    out: Annotated[
        Path, typer.Option(metavar="DIR", file_okay=False, help="The records' folder.")
    ] = Path("studies"),
    tab: Annotated[
        str | None, typer.Option(metavar="NAME", help="Which tab of a workbook.")
    ] = None,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace records that exist.")
    ] = False,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="FIELD=VALUE", help="Give a field that the sheet lacks."),
    ] = None,
    maps: Annotated[
        list[str] | None,
        typer.Option("--map", metavar="COLUMN=FIELD", help="Say which field a column holds."),
    ] = None,
    mapping: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            dir_okay=False,
            help="Use the mapping in this file, or save it there if there is no such file.",
        ),
    ] = None,
    control: Annotated[
        list[str] | None, typer.Option(metavar="ARM", help="The name of a control arm.")
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Say what was understood, and write no records.")
    ] = False,
    keep_going: Annotated[
        bool, typer.Option("--keep-going", help="Keep each bad row as an excluded result.")
    ] = False,
) -> None:
    """Turn an extraction sheet into records.

    \b
    Examples:
      fourfold import extraction.xlsx --dry-run
      fourfold import extraction.xlsx --set outcome=Pain --control Placebo
    """
    from fourfold.commands import sheets

    raise typer.Exit(
        sheets.import_sheet(
            sheet,
            out,
            tab=tab,
            overwrite=overwrite,
            settings=settings or [],
            maps=maps or [],
            mapping=mapping,
            controls=control or [],
            dry_run=dry_run,
            keep_going=keep_going,
        )
    )


@app.command()
def compare(
    a: Annotated[
        Path,
        typer.Argument(exists=True, metavar="A", help="A review, a folder of records or a file."),
    ],
    b: Annotated[Path, typer.Argument(exists=True, metavar="B", help="The other extraction.")],
    csv: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the differences as CSV; - prints it.")
    ] = None,
) -> None:
    """Compare two independent extractions.

    \b
    Example:
      fourfold compare extraction-a extraction-b --csv differences.csv
    """
    from fourfold.commands.compare import compare_records

    raise typer.Exit(compare_records(a, b, csv))


@app.command()
def verify(
    path: Review = Path(),
    csv: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write a row for each typed number; - prints them."),
    ] = None,
) -> None:
    """Look for each typed number in the study's paper.

    \b
    Example:
      fourfold verify --csv verified.csv
    """
    from fourfold.commands.verify import verify_records

    raise typer.Exit(verify_records(path, csv))


@app.command()
def export(
    to: Annotated[Format, typer.Option(case_sensitive=False, help="The software to write for.")],
    path: Review = Path(),
    out: Out = None,
    keep_going: KeepGoing = False,
) -> None:
    """Write files for R, Stata, Excel or RevMan.

    \b
    Example:
      fourfold export --to r    (see outputs/exports/r)
    """
    from fourfold.commands import review

    raise typer.Exit(review.export(path, to.value, out, keep_going))


@app.command()
def report(path: Review = Path(), out: Out = None, keep_going: KeepGoing = False) -> None:
    """Write an HTML report with plots and sensitivity analyses.

    \b
    Example:
      fourfold report    (see outputs/report.html)
    """
    from fourfold.commands import review

    raise typer.Exit(review.report(path, out, keep_going))


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A console's code page may lack the letters of a study's name.
            stream.reconfigure(errors="backslashreplace")
    # Pydantic's plugin search, OpenBLAS's threads and garbage collection only slow a short run.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(2_000_000)
    # Once so large a block has been freed, glibc keeps freed arrays for reuse instead of handing
    # them back to the system, which spares a long search most of its page faults.
    bytes(30_000_000)
    try:
        app(prog_name="fourfold")
    finally:
        gc.freeze()

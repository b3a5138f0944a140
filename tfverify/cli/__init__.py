"""The command line. Each command imports the library only when it runs, so help is prompt."""

import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from tfverify._support.inputs import InputError
from tfverify.cli import check, denoise, grid, profile, rates, recheck, risk, tables

app = typer.Typer(
    help="Machine checks of Ortelli and van de Geer, 'Tensor denoising with trend filtering'.",
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(wanted: bool) -> None:
    if wanted:
        from tfverify._support.versions import versions

        print(f"tfverify {versions()['tfverify']}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
) -> None:
    pass


app.command()(check.check)
# Without this setting, an order such as -1 is taken for an unknown option.
app.command(context_settings={"ignore_unknown_options": True})(profile.profile)
app.command()(recheck.recheck)
app.command()(tables.tables)
app.command()(grid.grid)
app.command()(rates.rates)
app.command()(risk.risk)
app.command()(denoise.denoise)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. The status is 0 if all is as expected, 1 if a check fails, 2 for bad input."""
    arguments = list(sys.argv[1:] if arguments is None else arguments) or ["--help"]
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # not every terminal can show ω
            stream.reconfigure(errors="backslashreplace")
    try:
        return int(app(arguments, prog_name="tfverify", standalone_mode=False) or 0)
    except BrokenPipeError:
        return 1
    except InputError as error:
        message = str(error)
    except OSError as error:
        message = f"{error.filename}: {error.strerror}" if error.filename else str(error)
    except typer.TyperException as error:
        message = error.format_message() if hasattr(error, "format_message") else str(error)
    print(f"error: {' '.join(message.split())}", file=sys.stderr)
    return 2

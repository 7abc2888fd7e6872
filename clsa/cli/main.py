"""The `clsa` command. Results go to standard output, progress and warnings to standard error."""

import logging
import sys
from importlib import import_module

import typer

from clsa.runtime.errors import ClsaError
from clsa.runtime.progress import show_progress

# Each is a function in the module of the same name.
VERBS = ("demo", "text", "adapt", "speak", "evaluate", "train", "align")
_USER_ERROR = 2


def build_app() -> typer.Typer:
    app = typer.Typer(
        help="Cross-lingual speaker adaptation: speak one language in a voice recorded in another.",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    for verb in VERBS:
        app.command(verb)(getattr(import_module(f"clsa.cli.{verb}"), verb))
    return app


def main() -> None:
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(logging.Formatter("clsa: %(message)s"))
    logger = logging.getLogger("clsa")
    logger.handlers, logger.propagate = [handler], False
    logger.setLevel(logging.INFO)
    show_progress()
    try:
        build_app()(prog_name="clsa")
    except ClsaError as error:
        logger.error("error: %s", error)
        sys.exit(_USER_ERROR)

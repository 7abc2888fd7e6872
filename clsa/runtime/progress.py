"""Progress bars on standard error. The library is silent until the command line turns them on."""

import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TypeVar

Item = TypeVar("Item")


@dataclass
class _Display:
    enabled: bool = False
    busy: bool = False


_display = _Display()


def show_progress(enabled: bool = True) -> None:
    _display.enabled = enabled


def track(items: Iterable[Item], description: str, total: int | None = None) -> Iterator[Item]:
    """Yield `items` under a bar; in a log, under one line. Of nested loops, the outermost shows."""
    if not (_display.enabled and description) or _display.busy:
        yield from items
        return
    _display.busy = True
    try:
        if sys.stderr.isatty():
            from rich.console import Console
            from rich.markup import escape
            from rich.progress import track as bar

            yield from bar(items, escape(description), total, console=Console(stderr=True))
        else:
            print(f"{description} ...", file=sys.stderr, flush=True)
            yield from items
    finally:
        _display.busy = False

"""A progress bar on standard error, shown only on a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Protocol

from groomkit.text import printable


class Update(Protocol):
    def __call__(self, done: float = 0, total: float | None = None, text: str = "") -> None: ...


@contextmanager
def progress_bar(title: str) -> Iterator[Update]:
    """Yields a function that moves the bar. The bar appears on the first call."""
    if not sys.stderr.isatty():
        yield lambda done=0, total=None, text="": None
        return
    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        progress.SpinnerColumn(),
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
    task = bar.add_task(title, total=None)

    def update(done: float = 0, total: float | None = None, text: str = "") -> None:
        bar.update(task, completed=done, total=total, description=printable(f"{title} {text}"))
        bar.start()

    try:
        yield update
    finally:
        bar.stop()


@contextmanager
def reading_bar() -> Iterator[Callable[[int, int], None]]:
    """The bar for many traffic files."""
    with progress_bar("Reading") as update:
        yield lambda done, total: update(done, total, f"{done}/{total}") if total > 1 else None

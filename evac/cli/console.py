"""Results go to standard output; progress, warnings and errors to standard error. Never as markup."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from evac.scenario import Diagnostic

ShowProgress = Callable[[float, str], None]


def _printable(text: str) -> str:
    """Control characters in an ID or a title would be commands to the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)


def say(text: str) -> None:
    print(_printable(text))


def note(text: str) -> None:
    print(_printable(text), file=sys.stderr)


def complain(diagnostics: Iterable["Diagnostic"]) -> None:
    for diagnostic in diagnostics:
        note(f"{diagnostic.severity}: {diagnostic}")


def announce_compiling() -> None:
    from evac.compiled.decorators import can_keep_compiled_code

    if can_keep_compiled_code():
        note("Compiling, first run only ...")
    else:
        note("Compiling, as every run will until EVAC_CACHE_DIR names a folder that can be written ...")


def table(rows: Sequence[Sequence[str]]) -> list[str]:
    """Indented lines, with the first column set to the left and the others to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  " + "   ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip()
        for row in rows
    ]


@contextmanager
def progress_bar(label: str, *, quiet: bool) -> Iterator[ShowProgress]:
    """Yield a function of the share done and a remark, which draws only on a terminal."""
    if quiet or not sys.stderr.isatty():
        yield lambda share, remark: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeRemainingColumn

    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TextColumn("{task.fields[remark]}", markup=False),
        TimeRemainingColumn(),
    )
    with Progress(*columns, console=Console(stderr=True), transient=True, refresh_per_second=4) as bar:
        task = bar.add_task(_printable(label), total=1.0, remark="")
        yield lambda share, remark: bar.update(task, completed=share, remark=remark)

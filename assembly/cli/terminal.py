"""Printing on any console, progress, and the exit codes."""

import codecs
import io
import re
import signal
import sys
import threading
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from time import monotonic

OK, FAILED, BAD_INPUT, DOUBTFUL, INTERRUPTED, TERMINATED = 0, 1, 2, 3, 130, 143

_TIDYING = 2.0
_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_SPELT = {"·": "*", "°": " deg", "≥": ">=", "≤": "<=", "−": "-", "–": "-", "√": "sqrt", "→": "->", "×": "x", "ß": "ss"}


class UsageError(Exception):
    """A mistake on the command line. Unlike `ModelError`, it needs no numerics."""


class Terminated(KeyboardInterrupt):
    """SIGTERM, which unwinds as Ctrl-C does: workers are stopped and drafts removed."""


@contextmanager
def orderly_stop() -> Iterator[None]:
    """The first signal stops the work. Another within seconds would only cut the tidying short."""
    last = -_TIDYING

    def stop(number: int, frame: object) -> None:
        nonlocal last
        if monotonic() - last >= _TIDYING:
            last = monotonic()
            raise KeyboardInterrupt if number == signal.SIGINT else Terminated

    with ExitStack() as undo:
        for number in (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ():
            if signal.getsignal(number) in (signal.SIG_DFL, signal.default_int_handler):
                undo.callback(signal.signal, number, signal.signal(number, stop))
        yield


def _spell(letter: str) -> str:
    if (name := unicodedata.name(letter, "")).startswith("GREEK"):
        return name.split()[-1].lower()
    plain = _SPELT.get(letter) or unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode()
    return plain or letter.encode("ascii", "backslashreplace").decode()


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_spell, error.object[error.start : error.end])), error.end


def prepare_streams() -> None:
    """A console that has no β or ² gets "beta" and "2"."""
    codecs.register_error("deltaik-spell", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="deltaik-spell")


def inert(text: str) -> str:
    """A name from a file must not move the cursor or recolour the terminal."""
    return _CONTROL.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def say(text: str = "") -> None:
    print(inert(text))


def complain(text: str) -> None:
    print(f"deltaik: {inert(text)}", file=sys.stderr)


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """Shows the step that is running and the time taken, on a terminal only."""
    if not sys.stderr.isatty():
        yield lambda step: None
        return
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = (SpinnerColumn("line"), TextColumn("{task.description}", markup=False), TimeElapsedColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("Starting")
        yield lambda step: bar.update(task, description=inert(step), refresh=True)

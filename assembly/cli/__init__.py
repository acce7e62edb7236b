"""The command `deltaik`. Nothing numerical is imported before a subcommand needs it."""

import atexit
import gc
import os
import sys
import traceback
from collections.abc import Sequence
from importlib import import_module

from assembly.cli.arguments import parser
from assembly.cli.terminal import (
    BAD_INPUT,
    FAILED,
    INTERRUPTED,
    TERMINATED,
    Terminated,
    UsageError,
    complain,
    orderly_stop,
    prepare_streams,
)


def main(argv: Sequence[str] | None = None) -> int:
    prepare_streams()
    if argv is None:  # the process is ours: looking for garbage among the imports would take a fifth of a short run
        gc.set_threshold(200_000)
        atexit.register(gc.freeze)
    try:
        arguments = parser().parse_args(argv)
    except SystemExit as stop:  # help, the version, or a usage message
        return int(stop.code or 0)
    try:
        with orderly_stop():
            code = import_module(f"assembly.cli.{arguments.command}").run(arguments)
        sys.stdout.flush()
    except Terminated:
        complain("terminated.")
        return TERMINATED
    except KeyboardInterrupt:
        complain("interrupted.")
        return INTERRUPTED
    except BrokenPipeError:  # as under `| head`; without this Python complains again as it exits
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
    except Exception as error:
        return _explain(error)
    return code


def _explain(error: Exception) -> int:
    errors = sys.modules.get("components.errors")
    if isinstance(error, UsageError) or (errors and isinstance(error, errors.ModelError)):
        complain(str(error))
        return BAD_INPUT
    if isinstance(error, OSError):
        complain(f"{error.filename}: {error.strerror}." if error.filename else f"{error}.")
    elif isinstance(error, MemoryError):
        complain("out of memory; solve fewer cases or harmonics at a time.")
    else:
        complain("this is a fault of the program, not of your model.\n" + "".join(traceback.format_exception(error)))
    return FAILED

"""What every written result needs: a file that is whole or absent, and the warnings that belong in it."""

import os
import shutil
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from uuid import uuid4

from components.errors import ModelWarning

Destination = str | os.PathLike[str]


@contextmanager
def replacing(path: Destination) -> Iterator[Path]:
    """A new file beside `path`, which takes its place if the block ends well."""
    target = Path(path)
    if target.exists() and not target.is_file():
        yield target  # a pipe or a device cannot be replaced, and a folder is refused when it is opened
        return
    target = target.resolve()
    draft = target.with_name(f".{uuid4().hex}.part")
    try:
        draft.touch(exist_ok=False)
        yield draft
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        if error.filename == str(draft):
            raise type(error)(error.errno, error.strerror, str(path)) from None
        raise
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def recorded() -> Iterator[list[str]]:
    """After the block, the list holds the text of its `ModelWarning`s. Other warnings go on their way."""
    texts: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ModelWarning)
        yield texts
    for item in caught:
        if not issubclass(item.category, ModelWarning):
            warnings.warn_explicit(item.message, item.category, item.filename, item.lineno)
        elif str(item.message) not in texts:
            texts.append(str(item.message))

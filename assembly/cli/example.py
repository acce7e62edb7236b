"""`deltaik example`."""

import sys
import tomllib
from argparse import Namespace
from difflib import get_close_matches
from importlib.resources import files

from assembly.cli.terminal import OK, UsageError, say


def examples() -> dict[str, str]:
    found = sorted(files("assembly.examples").iterdir(), key=lambda item: item.name)
    return {item.name[:-5]: item.read_text("utf-8") for item in found if item.name.endswith(".toml")}


def run(arguments: Namespace) -> int:
    known = examples()
    if arguments.name is None:
        for name, text in known.items():
            say(f"{name:20} {tomllib.loads(text)['title']}")
        return OK
    name = arguments.name.lower().replace("-", "_").removesuffix(".toml")
    if name not in known:
        hint = "".join(f" Did you mean {near!r}?" for near in get_close_matches(name, known, 1))
        raise UsageError(f"there is no example {arguments.name!r}.{hint} Known: {', '.join(known)}.")
    sys.stdout.write(known[name])
    return OK

"""What the user must be told, each under a stable code."""

from dataclasses import dataclass

WARNING, NOTE = "warning", "note"


@dataclass(frozen=True)
class Finding:
    """A warning is whatever can put a result more than 10 % on the unsafe side."""

    code: str
    text: str
    part: str | None = None
    case: str | None = None
    severity: str = WARNING

"""Errors that a user can act on. The command line prints these without a traceback."""

from collections.abc import Iterable
from difflib import get_close_matches


class WorkbenchError(Exception):
    """Something the user can put right; the message says how."""

    def __str__(self) -> str:
        # A kernel cannot format text, so it raises with the words and the values apart.
        return " ".join(map(str, self.args))


class InputError(WorkbenchError, ValueError):
    """Data, a parameter or a name that cannot be used."""


class NoFeasibleSolution(WorkbenchError, RuntimeError):
    """The search ended without meeting the problem's constraints."""


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a misspelt name, with the nearest known one and, if few, all of them."""
    names = list(known)
    message = f"Unknown {kind} {name!r}."
    if nearest := get_close_matches(str(name).lower(), names, n=1):
        message += f" Did you mean {nearest[0]!r}?"
    if 0 < len(names) <= 40:
        message += f" Choose from: {', '.join(names)}."
    return InputError(message)

"""The `wormdash counts` line that reads a file in the same way again."""

import shlex
from collections.abc import Mapping, Sequence

from wormdash.experiments.protocol import Protocol
from wormdash.files.exports import flag_words


def choice_words(name: str, value: str | Sequence[str] | bool) -> list[str]:
    """The flags for a role and its headers, or for an option and its value."""
    flag = name.replace("_", "-")
    if isinstance(value, bool):
        return [f"--{flag}" if value else f"--no-{flag}"]
    if isinstance(value, str):
        return [f"--{flag}", value]
    return [word for header in value or [""] for word in ("--column", f"{name}={header}")]


def report_command(
    file: str,
    protocol: Protocol,
    columns: Mapping[str, Sequence[str]],
    options: Mapping[str, str | Sequence[str] | bool | None],
) -> str:
    """`options` holds values by flag; True is a flag with no value."""
    words = ["wormdash", "counts", "./" + file if file.startswith("-") else file]
    for role, headers in columns.items():
        words += choice_words(role, headers)
    for name, value in options.items():
        values = [value] if isinstance(value, str | bool) else value or ()
        words += [word for each in values if each for word in choice_words(name, each)]
    settings = protocol.alone().essentials()
    return shlex.join([*words, *flag_words(settings)]) + " --format report > report.html"

"""The `wormdash counts` line that reads a file in the same way again."""

import shlex
from collections.abc import Mapping, Sequence

from wormdash.experiments.protocol import Protocol
from wormdash.files.exports import flag_words


def report_command(
    file: str,
    protocol: Protocol,
    columns: Mapping[str, Sequence[str]],
    options: Mapping[str, str | Sequence[str] | bool | None],
) -> str:
    """`options` holds values by flag; True is a flag with no value."""
    words = ["wormdash", "counts", "./" + file if file.startswith("-") else file]
    for role, headers in columns.items():
        words += [word for header in headers or [""] for word in ("--column", f"{role}={header}")]
    for name, value in options.items():
        values = [value] if isinstance(value, str) else [] if isinstance(value, bool) else value
        words += [f"--{name}"] * (value is True)
        words += [word for each in values or () if each for word in (f"--{name}", each)]
    settings = protocol.alone().essentials()
    return shlex.join([*words, *flag_words(settings)]) + " --format report > report.html"

"""The one error that users are meant to see."""


class InputError(ValueError):
    """Bad input. The message is short, names the cause and the fix, and is safe to show as text.

    >>> try:
    ...     wd.Assay(cultivation=-1)
    ... except wd.InputError as error:
    ...     print(error)
    cultivation must be a number from 0 to 1000 mM, not '-1'.
    """


def quoted(value: object, limit: int = 40) -> str:
    """A user's value as a message may repeat it: quoted, printable and short."""
    if isinstance(value, int) and abs(value) >= 10**limit:
        return "a number that long"
    text = str(value)
    return repr(text if len(text) <= limit else text[:limit] + "…")

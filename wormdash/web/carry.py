"""What carries over from one page to the next."""

from typing import Any

from wormdash.errors import InputError
from wormdash.experiments.description import USUAL_CULTIVATIONS, Protocol, as_text
from wormdash.web.edits import spelled_out
from wormdash.web.page import View


def carried(source: View, target: View) -> View:
    """`target`, as it was last seen, brought up to date with the experiment of `source`."""
    old, new = source.experiment, target.experiment
    values = spelled_out(target)
    if isinstance(old, Protocol) and isinstance(new, Protocol):
        values |= {name: as_text(value) for name, value in old.protocol.items()}
    for name, usual in (("strain", ("wt",)), ("cultivation", USUAL_CULTIVATIONS)):
        if hasattr(old, name) and hasattr(new, name):
            values[name] = as_text(_merged(getattr(old, name), getattr(new, name), usual))
    try:
        return target.page.view(values)
    except InputError:  # too much work for that page, or a sweep of another gradient's setting
        return target


def _merged(old: Any, new: Any, usual: tuple[Any, ...]) -> Any:
    if isinstance(new, tuple):
        if isinstance(old, tuple):
            return old
        return new if old in new else (*usual, old)
    if isinstance(old, tuple):
        return new if new in old else old[-1]
    return old

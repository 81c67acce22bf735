"""Descriptions as links, and back. Keys are the CLI's flag names."""

from collections.abc import Mapping
from typing import TypeVar, cast
from urllib.parse import parse_qsl, quote, urlsplit

from wormdash.behaviour.description import EXAMPLE, Behaviour
from wormdash.errors import InputError, quoted
from wormdash.experiments.assay import Assay
from wormdash.experiments.compare import Comparison
from wormdash.experiments.description import Description, as_text
from wormdash.experiments.presets import PRESETS, Preset
from wormdash.experiments.sensitivity import Sensitivity
from wormdash.experiments.step import Step
from wormdash.experiments.sweep import Sweep
from wormdash.model import notation

LONGEST = 8000  # characters of query; web servers refuse much more
PAGE_OF: dict[type[Description], str] = {
    Assay: "",
    Comparison: "compare",
    Behaviour: "behaviour",
    Step: "neuron",
    Sweep: "sweep",
    Sensitivity: "sweep",
}
_LISTS = ("strain", "cultivation", "salt", "vary")  # these keys may also be repeated

Kind = TypeVar("Kind", bound=Description)
Values = dict[str, str]  # by field name


def read_query(query: str) -> Values:
    if len(query) > LONGEST:
        raise InputError(f"The link is longer than {LONGEST} characters. Use fewer edits.")
    values: Values = {}
    for key, value in parse_qsl(query.removeprefix("?"), keep_blank_values=True):
        name = key.replace("-", "_")
        values[name] = f"{values[name]},{value}" if name in values and name in _LISTS else value
    return values


def values_in(link: str) -> Values:
    return read_query(urlsplit(link.strip()).query)


def write_query(values: Mapping[str, str]) -> str:
    """The signs of the notation stay as they are, so that a link can be read."""
    return "&".join(
        f"{name.replace('_', '-')}={quote(value, safe='+,=:@')}" for name, value in values.items()
    )


def presets_of(kind: type[Description]) -> dict[str, Preset]:
    return {name: preset for name, preset in PRESETS.items() if type(preset.experiment) is kind}


def kind_of(page: str, values: Mapping[str, str]) -> type[Description]:
    """The experiment on a page. The Sweep page shows sensitivity when there is a percent."""
    if page == "sweep":
        return Sensitivity if "percent" in values else Sweep
    return next(kind for kind, name in PAGE_OF.items() if name == page)


def describe(kind: type[Kind], values: Mapping[str, str]) -> Kind:
    """Fields override a preset. Other keys, such as tracking tags, are ignored."""
    fields = {name: value for name, value in values.items() if name in kind.model_fields}
    presets = presets_of(kind)
    if "preset" in values and presets:
        preset = presets[notation.known(values["preset"], presets, "preset")]
        return cast(Kind, preset.experiment).replace(**fields)
    if kind is Behaviour and not fields:  # any link that wormdash writes names its strains
        return cast(Kind, EXAMPLE)
    return kind(**fields)


def values_of(experiment: Description) -> Values:
    """The shortest values that `describe` turns back into this experiment."""
    for name, preset in PRESETS.items():
        if preset.experiment == experiment:
            return {"preset": name}
    return {name: as_text(value) for name, value in experiment.essentials().items()}


def command_of(experiment: Description) -> str:
    """The `wormdash` subcommand that runs this experiment."""
    return "assay" if isinstance(experiment, Comparison) else type(experiment).__name__.lower()


def link_to(experiment: Description) -> str:
    """A link relative to the dashboard's root, as in `compare?preset=paper`."""
    return f"{PAGE_OF[type(experiment)]}?{write_query(values_of(experiment))}"


def href_to(experiment: Description) -> str:
    """The link as a page writes it, so that it works under any prefix."""
    return "./" + link_to(experiment)


def from_link(link: str) -> Description:
    """The experiment in a dashboard link. The link's host is never contacted.

    link: what Copy link gave, on any page but Data and Model.

    >>> wd.from_link("http://localhost:8050/?strain=dag-gf&cultivation=25")
    Assay(strain='dag-gf', cultivation=25.0)
    """
    try:
        parts = urlsplit(link.strip())
    except ValueError:
        parts = urlsplit("")
    page = parts.path.rstrip("/").rpartition("/")[2]
    if page in ("data", "model") or not (parts.netloc or parts.query or "/" in parts.path):
        raise InputError(
            f"{quoted(link)} holds no experiment. Use Copy link on the Assay, Compare, "
            "Behaviour, Neuron or Sweep page, and put the link in quotes."
        )
    values = read_query(parts.query)
    # Any other last segment is the prefix of a proxy, and so the Assay page.
    return describe(kind_of(page if page in PAGE_OF.values() else "", values), values)

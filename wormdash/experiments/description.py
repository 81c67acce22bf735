"""The frozen, validated description that controls, links, flags and Python all produce."""

import inspect
import textwrap
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Annotated, Any, ClassVar, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from wormdash.errors import InputError
from wormdash.model import notation
from wormdash.model.quantity import Quantity, number_text
from wormdash.model.strains import MUTANTS, parse_strain

# A link leaves out what is at its default, so a default can never change.
CULTIVATION = Quantity(
    "cultivation", 100, "mM", 0, 1000, "Salt that the worms were raised at", span=(0, 150)
)
USUAL_CULTIVATIONS = (25.0, 50.0, 100.0)
LONGEST_LIST = 1000


def declared(quantity: Quantity) -> Any:
    """A field with the default and help of `quantity`."""
    return Field(quantity.default, description=f"{quantity.meaning}: {quantity.allowed}.")


def one_of(name: str, choices: Collection[str]) -> BeforeValidator:
    return BeforeValidator(lambda text: notation.known(text, choices, name))


def several(name: str, read: Callable[[Any], Any], repeats: bool = False) -> BeforeValidator:
    """Accept one value, a list, or text with commas, and give a tuple."""

    def validate(value: Any) -> tuple[Any, ...]:
        if isinstance(value, str):
            value = [part for part in value.split(",") if part.strip()]
        listed = isinstance(value, Iterable) and not isinstance(value, Mapping | bytes)
        items = list(value) if listed else [value]
        if not items:
            raise InputError(f"{name} needs at least one value.")
        if len(items) > LONGEST_LIST:
            raise InputError(f"{name} takes at most {LONGEST_LIST} values, not {len(items)}.")
        return tuple(map(read, items) if repeats else dict.fromkeys(map(read, items)))

    return BeforeValidator(validate)


def _strain(value: Any) -> str:
    return str(parse_strain(value))


_STRAIN_HELP = (
    f"Ids and edits joined by +, as in dag-gf+tau=0.2: {', '.join(MUTANTS)}. "
    "Gene names such as dyf-11 work too."
)
StrainText = Annotated[str, BeforeValidator(_strain), Field(description=_STRAIN_HELP)]
Strains = Annotated[tuple[str, ...], several("strain", _strain), Field(description=_STRAIN_HELP)]
Cultivation = Annotated[float, BeforeValidator(CULTIVATION.check)]
Cultivations = Annotated[
    tuple[float, ...],
    several("cultivation", CULTIVATION.check),
    Field(description=declared(CULTIVATION).description),
]


def as_text(value: Any) -> str:
    """A field's value as links, flags and forms spell it."""
    if isinstance(value, tuple):
        return ",".join(map(as_text, value))
    return value if isinstance(value, str) else number_text(value)


class Description(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", validate_default=True)

    # Fields that links and commands spell out even at their defaults, for the reader's sake.
    headline: ClassVar[tuple[str, ...]] = ("strain", "cultivation")

    def __init__(self, **values: Any) -> None:
        for name in values:
            notation.known(name, type(self).model_fields, "setting")
        try:
            super().__init__(**{**self.implied(values), **values})
        except ValidationError as error:
            first = error.errors()[0]
            cause = first.get("ctx", {}).get("error") or f"{first['loc'][0]}: {first['msg']}."
            raise InputError(str(cause)) from None

    @classmethod
    def __pydantic_init_subclass__(cls, **kwargs: Any) -> None:
        """`help` lists the arguments from their declarations, with their units and ranges."""
        if cls.__doc__:
            fields = cls.model_fields.items()
            lines = (f"{name}={each.default!r}: {each.description}" for name, each in fields)
            wrapped = (textwrap.fill(line, 88, subsequent_indent="    ") for line in lines)
            cls.__doc__ = "\n".join([inspect.cleandoc(cls.__doc__), "", *wrapped])

    @classmethod
    def implied(cls, values: Mapping[str, Any]) -> Mapping[str, Any]:
        """What one of `values` fills in for the fields that are not given."""
        return {}

    def replace(self, **changes: Any) -> Self:
        """A validated copy with some fields changed.

        >>> wd.Assay().replace(cultivation=25).cultivation
        25.0
        """
        return type(self)(**self.essentials() | changes)

    def __repr_args__(self) -> Iterable[tuple[str, Any]]:
        return self.essentials().items()

    def essentials(self) -> dict[str, Any]:
        """The fewest fields that give this description back, headline first."""
        fields, implied = type(self).model_fields, self.implied(self.__dict__)
        changed = {k: v for k, v in self if v != implied.get(k, fields[k].default)}
        return {name: getattr(self, name) for name in self.headline if name in fields} | changed

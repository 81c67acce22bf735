"""Named mutants, and strains made of them. A new mutant is one entry in MUTANTS."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from wormdash.errors import InputError
from wormdash.model import notation
from wormdash.model.genes import gene_named
from wormdash.model.parameters import PARAMETERS, WILD_TYPE, steers

Standing = Literal["tested", "prediction", "addition", "demonstration"]


@dataclass(frozen=True)
class Mutant:
    changes: Mapping[str, float]
    evidence: Standing
    summary: str  # *stars* mark gene names, for italics


MUTANTS: dict[str, Mutant] = {
    "wt": Mutant({}, "tested", "Wild type: returns to the salt level it was raised at."),
    "nacl-lf": Mutant({"alpha": 0.0825}, "tested", "Barely senses salt."),
    "dag-gf": Mutant({"alpha_dag": 0.01}, "tested", "Makes extra DAG."),
    "pkc-1-lf": Mutant({"alpha_glu": 0}, "tested", "DAG cannot raise glutamate."),
    "dag-lf": Mutant({"alpha_dag": -0.01}, "prediction", "Steadily loses DAG."),
    "pkg-lf": Mutant({"gamma": 0}, "prediction", "Has no PKG (EGL-4), so calcium stays high."),
    "pkg-gf": Mutant({"gamma": 1}, "prediction", "Has overactive PKG, so calcium stays low."),
    "inh-lf": Mutant({"w_inh": 0}, "prediction", "AIB lacks its inhibitory glutamate receptor."),
    "exc-lf": Mutant({"w_exc": 0}, "prediction", "AIB lacks its excitatory glutamate receptor."),
    "glu-lf": Mutant(
        {"beta_glu": 0, "alpha_glu": 0, "alpha_delta": 0}, "addition", "ASER releases no glutamate."
    ),
    "lifelike": Mutant(
        {"omega_high": 0.06, "steer_high": 12.5, "steer_low": -14},  # benchmarks/fit_steering.py
        "addition",
        "Turns seldom, and steers. Its two steering strengths were fitted to measured curving "
        "rates of worms raised at 25 and 100 mM. Its turning rate was read off an example plot of "
        "real worms. Nothing else was fitted, and no index.",
    ),
    "rounded": Mutant(
        {"beta_glu": 0.055, "alpha_glu": 1.345, "theta_inh": 0.054, "theta_exc": 1.481},
        "demonstration",
        "Not a mutant: wild type with four values rounded as the preprint prints them.",
    ),
}


@dataclass(frozen=True)
class Strain:
    """Mutants combined, with edits on top. Wild type has neither."""

    mutants: tuple[str, ...] = ()
    edits: tuple[tuple[str, float], ...] = ()

    def __str__(self) -> str:
        return notation.join(self.mutants, self.edits) or "wt"

    @property
    def parameters(self) -> dict[str, float]:
        return WILD_TYPE | self.settings

    @property
    def settings(self) -> dict[str, float]:
        """The values that the mutants and the edits set."""
        values: dict[str, float] = {}
        for name in self.mutants:
            values.update({key: float(value) for key, value in MUTANTS[name].changes.items()})
        return values | dict(self.edits)

    @property
    def changes(self) -> dict[str, float]:
        """The parameters that differ from wild type."""
        return {name: value for name, value in self.parameters.items() if value != WILD_TYPE[name]}

    @property
    def evidence(self) -> Standing:
        """Only a named strain has been tested; any combination or edit is a prediction."""
        named = MUTANTS.get(str(self))
        return named.evidence if named else "addition" if steers(self.parameters) else "prediction"

    def edited(self, **values: float) -> "Strain":
        return Strain(self.mutants, tuple((dict(self.edits) | values).items()))

    def mutated(self, other: "Strain") -> "Strain":
        """With `other` on top. Where both set a parameter, `other` wins."""
        if self.settings.keys() & Strain(other.mutants).settings.keys():
            return self.edited(**other.settings)
        return Strain(self.mutants + other.mutants, self.edits).edited(**dict(other.edits))


def parse_strain(text: object) -> Strain:
    """Read `dag-gf+inh-lf+tau=0.2`. An edit overrides a mutant wherever it stands."""
    return _parse(text) if isinstance(text, str) else _parse.__wrapped__(text)


def gene_notes(strains: str) -> list[str]:
    """A sentence for each gene name in valid text such as `N2,glr-1+tau=0.2`."""
    ids = (name for text in strains.split(",") for name in notation.split(text, "strain")[0])
    genes = dict.fromkeys(filter(None, map(gene_named, ids)))
    return [f"{g.name} is run as {g.strain}; {g.by} makes that match." for g in genes]


@lru_cache(maxsize=1024)
def _parse(text: object) -> Strain:
    ids, edits = notation.split(text, "strain")
    if not ids and not edits:
        raise InputError(f"The strain is empty. Choose from {', '.join(MUTANTS)}.")
    ids = list(dict.fromkeys(gene.strain if (gene := gene_named(n)) else n for n in ids))
    setter: dict[str, str] = {}
    for name in ids:
        for parameter in MUTANTS[notation.known(name, MUTANTS, "strain")].changes:
            if setter.setdefault(parameter, name) != name:
                raise InputError(f"{setter[parameter]} and {name} both set {parameter}. Keep one.")
    values = notation.checked_edits(edits, PARAMETERS, "parameter")
    return Strain(tuple(name for name in ids if name != "wt"), tuple(values.items()))

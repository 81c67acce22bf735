"""The circuit of one strain under one course of salt, as SBML Level 3."""

import importlib
from html import escape
from typing import Any

from wormdash.errors import InputError
from wormdash.experiments.peaks import NEGATIVE_GLUTAMATE
from wormdash.experiments.step import Step
from wormdash.experiments.stimulus import SECONDS
from wormdash.files.exports import shell_line
from wormdash.model.parameters import PATHWAYS, STEERING
from wormdash.model.rest import held, steady_state
from wormdash.model.strains import parse_strain
from wormdash.version import ENGINE_VERSION, __version__

_CITATION = (
    'Vidal-Saez, Vilarroya and Garcia-Ojalvo, "A multiscale sensorimotor model of '
    'experience-dependent behavior in a minimal organism", Biophysical Journal 123(12), 2024. '
    "Preprint: arXiv 2402.05251."
)
_PREPRINT = "https://identifiers.org/arxiv:2402.05251"
_LEFT_OUT = ("Movement", STEERING)

# Each unit as (SBML's kind, exponent, power of ten) factors.
_UNITS = {
    "µM": (("mole", 1, -6), ("litre", -1, 0)),
    "mM": (("mole", 1, -3), ("litre", -1, 0)),
    "mV": (("volt", 1, -3),),
    "s": (("second", 1, 0),),
    "1": (),
}
_ONE = "1 dimensionless"  # a bare number has no unit, and would stop the check of units
# µM. Wild type's DAG rests exactly on theta, and COPASI cannot leave a rest that is on a switch.
_THETA_MARGIN = 1e-12
_BASAL = {
    "free": "beta_glu + piecewise(alpha_glu, dag >= theta - theta_margin, 0 mM)",
    "low": "beta_glu",
    "high": "beta_glu + alpha_glu",
}
_SETTLED_AIB = (
    f"v_rest + w_inh / ({_ONE} + exp(b_inh * (glu - theta_inh)))"
    f" + w_exc / ({_ONE} + exp(-b_exc * (glu - theta_exc)))"
)
# id: (name, unit, value at rest, rate). They are parameters and not species, since calcium and DAG
# are offsets that go negative. Wild type's DAG rests exactly on theta, so the least drift at rest
# would switch glutamate. That is why cGMP's rate repeats its resting formula: it is then exactly 0.
_STATE = {
    "cgmp": (
        "cGMP",
        "µM",
        f"alpha / ({_ONE} + salt_rest / K) / delta_gmp",
        f"delta_gmp * (alpha / ({_ONE} + salt / K) / delta_gmp - cgmp)",
    ),
    "pkg": ("PKG", "µM", "gamma / delta_pkg * cgmp", "gamma * cgmp - delta_pkg * pkg"),
    "ca": (
        "Calcium above baseline",
        "µM",
        "beta * tanh(b * (cgmp - pkg)) / delta_ca",
        "beta * tanh(b * (cgmp - pkg)) - delta_ca * ca",
    ),
    "dag": (
        "DAG above baseline",
        "µM",
        "(alpha_dag + beta_dag * ca) / delta_dag",
        "alpha_dag + beta_dag * ca - delta_dag * dag",
    ),
    "v_aib": ("AIB voltage", "mV", _SETTLED_AIB, f"({_SETTLED_AIB} - v_aib) / tau"),
}


def to_sbml(step: Step) -> str:
    if len(step.strain) > 1:
        raise InputError(
            f"An SBML file holds one strain, not {len(step.strain)}. Export each by itself, "
            f"as with --strain {step.strain[0]}."
        )
    writer = _Writer()
    writer.describe(f"ASER and AIB of C. elegans, strain {step.strain[0]}", _notes(step))
    _add_circuit(writer, step)
    _add_salt(writer, step)
    return writer.text()


def _notes(step: Step) -> list[str]:
    whole = " This file holds all of it." if step.cut_short else ""
    return [
        f"Salt sensing and memory in C. elegans, strain {step.strain[0]}.",
        step.protocol_line + whole,
        "Movement is not included: there is no plate, and no crawling, turning or steering.",
        "The circuit starts at its steady state for salt_rest, which follows edited parameters. "
        "Events set the course of salt. Calcium and DAG are offsets from baseline, and can be "
        f"negative. {NEGATIVE_GLUTAMATE}",
        f"The model is that of {_CITATION}",
        f"Written by wormdash {__version__}, engine {ENGINE_VERSION}. For the same response, "
        f"run: {shell_line(step)}",
    ]


def _add_circuit(writer: "_Writer", step: Step) -> None:
    p = parse_strain(step.strain[0]).parameters
    for pathway, parameters in PATHWAYS.items():
        for q in parameters if pathway not in _LEFT_OUT else ():
            writer.parameter(q.name, q.meaning, q.unit, p[q.name])
    writer.parameter("theta_margin", "Keeps resting DAG off the switch", "µM", _THETA_MARGIN)
    acting = p if step.basal == "free" else held(p, step.basal == "high")
    rest = steady_state(acting, step.resting_salt)._asdict()
    for id_, (name, unit, resting, rate) in _STATE.items():
        # The number as well as the formula, for programs that only read numbers.
        writer.parameter(id_, name, unit, rest[id_], constant=False)
        writer.formula(writer.model.createInitialAssignment(), resting).setSymbol(id_)
        writer.formula(writer.model.createRateRule(), rate).setVariable(id_)
    writer.parameter("glu", "Glutamate", "mM", rest["glu"], constant=False)
    release = f"{_BASAL[step.basal]} + alpha_delta * ca"
    writer.formula(writer.model.createAssignmentRule(), release).setVariable("glu")


def _add_salt(writer: "_Writer", step: Step) -> None:
    """An event at each corner. A solver stops at events, but would stride over a brief pulse in a
    piecewise formula."""
    # The file has no duration, so it holds all of a stimulus, and then its last level.
    lines = (step.replace(duration=SECONDS.high) if step.stimulus else step).lines
    corners = [(t, salt, (last - salt) / (end - t)) for (t, salt), (end, last) in lines]
    if corners[-1][2]:
        corners.append((*lines[-1][1], 0.0))
    parts = (
        ("salt_since", "Time of the last corner of the salt", "s"),
        ("salt_from", "Salt at the last corner", "mM"),
        ("salt_slope", "Slope of the salt since the last corner", "mM/s"),
    )
    writer.parameter("salt_rest", "Salt before time 0", "mM", step.resting_salt)
    for part, value in zip(parts, corners[0], strict=True):
        writer.parameter(*part, value, constant=False)
    writer.parameter("salt", "Salt", "mM", corners[0][1], constant=False)
    line = "salt_from + salt_slope * (time - salt_since)"
    writer.formula(writer.model.createAssignmentRule(), line).setVariable("salt")
    for n, corner in enumerate(corners[1:], start=1):
        event = writer.model.createEvent()
        event.setId(f"salt_corner_{n}")
        event.setUseValuesFromTriggerTime(True)
        trigger = writer.formula(event.createTrigger(), f"time >= {corner[0]!r} second")
        trigger.setInitialValue(True)
        trigger.setPersistent(True)
        for (id_, _, unit), value in zip(parts, corner, strict=True):
            number = f"{value!r} {writer.unit(unit)}"
            writer.formula(event.createEventAssignment(), number).setVariable(id_)


class _Writer:
    """The few things that this file asks of libSBML."""

    def __init__(self) -> None:
        try:
            self._libsbml = importlib.import_module("libsbml")  # large, and seldom needed
        except ImportError:
            raise InputError(
                "SBML export needs libSBML. Install it with: pip install python-libsbml"
            ) from None
        self._document = self._libsbml.SBMLDocument(3, 1)
        self.model = self._document.createModel("wormdash_circuit")
        self.model.setTimeUnits("second")
        # For whoever adds species and reactions.
        self.model.setSubstanceUnits("mole")
        self.model.setExtentUnits("mole")
        self.model.setVolumeUnits("litre")

    def describe(self, name: str, paragraphs: list[str]) -> None:
        self.model.setName(name)
        self.model.setMetaId("wormdash_circuit")
        body = "".join(f"<p>{escape(paragraph, False)}</p>" for paragraph in paragraphs)
        self.model.setNotes(f'<body xmlns="http://www.w3.org/1999/xhtml">{body}</body>')
        source = self._libsbml.CVTerm(self._libsbml.MODEL_QUALIFIER)
        source.setModelQualifierType(self._libsbml.BQM_IS_DESCRIBED_BY)
        source.addResource(_PREPRINT)
        self.model.addCVTerm(source)

    def unit(self, text: str) -> str:
        """The id of a unit such as `µM/s`, which is defined at its first use."""
        if text == "s":
            return "second"
        id_ = text.replace("µ", "u").replace("1/", "per_").replace("/", "_per_")
        if self.model.getUnitDefinition(id_) is None:
            definition = self.model.createUnitDefinition()
            definition.setId(id_)
            for n, symbol in enumerate(text.split("/")):
                for kind, exponent, scale in _UNITS[symbol]:
                    factor = definition.createUnit()
                    factor.setKind(self._libsbml.UnitKind_forName(kind))
                    factor.setExponent(-exponent if n else exponent)
                    factor.setScale(scale)
                    factor.setMultiplier(1)
        return id_

    def parameter(
        self, id_: str, name: str, unit: str, value: float, constant: bool = True
    ) -> None:
        parameter = self.model.createParameter()
        parameter.setId(id_)
        # COPASI shows names and not ids, so the name starts with the id.
        parameter.setName(f"{id_}: {name}")
        parameter.setUnits(self.unit(unit))
        parameter.setValue(value)
        parameter.setConstant(constant)

    def formula(self, element: Any, text: str) -> Any:
        element.setMath(self._libsbml.parseL3Formula(text))
        return element

    def text(self) -> str:
        """In ASCII, so that it is still the UTF-8 that it claims to be after any redirect."""
        xml: str = self._libsbml.writeSBMLToString(self._document)
        return xml.encode("ascii", "xmlcharrefreplace").decode()

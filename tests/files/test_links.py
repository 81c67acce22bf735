import pytest
from hypothesis import given

import wormdash as wd
from tests.support import strategies
from wormdash.files.links import link_to

ROOT = "http://lab.invalid/worms/"
PAPER = "wt,nacl-lf,dag-gf,pkc-1-lf,dag-lf,pkg-lf,pkg-gf,inh-lf,exc-lf"
DEFAULTS = {
    "gradient": "two-spot", "worms": 100, "plates": 6, "duration": 600, "seed": 1,
    "spot_radius": 1.05, "start_radius": 1, "trap_radius": 0,
}  # fmt: skip
USUAL = DEFAULTS | {"cultivation": (25, 50, 100)}
FREE = {"strain": "wt", "basal": "free"}

# What released links mean, with every field spelled out. Add to this; never change an entry.
RELEASED = {
    "": wd.Assay(strain="wt", cultivation=100, **DEFAULTS),
    "?strain=dag-gf+tau=2e-1&cultivation=25&gradient=cone+top=1e+2&spot-radius=2&trap-radius=.5": (
        wd.Assay(strain="dag-gf+tau=0.2", cultivation=25, **DEFAULTS).replace(
            gradient="cone+top=100", spot_radius=2, trap_radius=0.5
        )
    ),
    "compare": wd.Comparison(strain="wt,dag-gf,pkc-1-lf", **USUAL),
    "compare?preset=paper": wd.Comparison(strain=PAPER, **USUAL),
    "compare?preset=paper&seed=9": wd.Comparison(strain=PAPER, **USUAL | {"seed": 9}),
    "compare?preset=validated": wd.Comparison(strain="wt,nacl-lf,dag-gf,pkc-1-lf", **USUAL),
    "compare?preset=predictions": wd.Comparison(
        strain="wt,dag-lf,pkg-lf,pkg-gf,inh-lf,exc-lf", **USUAL
    ),
    "compare?preset=dag-pathway": wd.Comparison(strain="wt,dag-gf,dag-lf,pkc-1-lf", **USUAL),
    "compare?preset=receptors": wd.Comparison(strain="wt,inh-lf,exc-lf", **USUAL),
    "compare?preset=rounding": wd.Comparison(strain="wt,rounded", **USUAL),
    "neuron": wd.Step(salt="50,25", duration=60, **FREE),
    "neuron?preset=calcium-down": wd.Step(salt="50,25", duration=60, **FREE),
    "neuron?preset=calcium-up": wd.Step(salt="25,50", duration=60, **FREE),
    "neuron?preset=dag-down": wd.Step(salt="50,25", duration=3000, **FREE),
    "neuron?preset=dag-up": wd.Step(salt="25,50", duration=3000, **FREE),
    "neuron?preset=aib-inhibited": wd.Step(strain="wt", salt="1,0", duration=60, basal="low"),
    "neuron?preset=aib-excited": wd.Step(strain="wt", salt="1,0", duration=60, basal="high"),
    "sweep": wd.Sweep(vary="cultivation=0:150:16", strain="wt", cultivation=100, **DEFAULTS),
    "sweep?preset=preference": wd.Sweep(vary="cultivation=0:150:31", strain="wt", **DEFAULTS),
    "sweep?preset=window": wd.Sweep(
        vary="theta_exc=1.47:1.5:31,v_low=-51.5:-48.5:31", **DEFAULTS | {"plates": 1}
    ),
    "sweep?vary=b=1:2:3&vary=tau=.1:1:4:log": wd.Sweep(vary=["b=1:2:3", "tau=0.1:1:4:log"]),
    "sweep?percent=5": wd.Sensitivity(percent=5, strain="wt", cultivation="25,100", **DEFAULTS),
}


@pytest.mark.parametrize("link", RELEASED)
def test_released_links_keep_their_meaning(link):
    assert wd.from_link(ROOT + link) == RELEASED[link]


@given(strategies.experiments)
def test_a_link_gives_its_description_back(experiment):
    assert wd.from_link(ROOT + link_to(experiment)) == experiment


def test_links_are_short_and_readable():
    assay = wd.Assay(strain="dag-gf+alpha=990", cultivation=25, gradient="cone", seed=3)
    assert link_to(assay) == "?strain=dag-gf+alpha=990&cultivation=25&gradient=cone&seed=3"
    assert link_to(RELEASED["compare?preset=paper"]) == "compare?preset=paper"


def test_tracking_tags_and_mangling_are_survived():
    link = ROOT + "compare/?utm_source=x&strain=wt%2Cdag-gf%2Binh-lf&fbclid=%00&seed=2#top"
    assert wd.from_link(link) == wd.Comparison(strain=["wt", "dag-gf+inh-lf"], seed=2)


@pytest.mark.parametrize("link", ["", "paper", "http://[", ROOT + "model", ROOT + "data?seed=1"])
def test_what_holds_no_experiment_is_refused(link):
    with pytest.raises(wd.InputError, match="holds no experiment"):
        wd.from_link(link)

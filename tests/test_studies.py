import sys

import numpy as np
import pytest

import leroy_figures
import published_models
import tensiolyte as tl
from benchmarks.peers import PEERS, Curve
from benchmarks.speed import MOLALITY, NODES


@pytest.mark.parametrize(("study", "figures"), [(leroy_figures, 9), (published_models, 10)])
def test_the_papers_figures_are_drawn_without_data(study, figures, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["study", "--output", str(tmp_path)])
    study.main()
    assert len(list(tmp_path.glob("*.png"))) == figures


@pytest.mark.parametrize("name", [name for name in PEERS if "DOLFINx" not in name])
def test_the_benchmarks_other_codes_give_our_curve(name):
    peer = PEERS[name]
    ours = tl.surface_tension("NaCl", MOLALITY, model="leroy2010").delta_sigma
    assert np.abs(Curve.of(MOLALITY, NODES).tensions(peer, peer.settings[-1]) / ours - 1).max() < 1e-7

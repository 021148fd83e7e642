"""Net sand on the demo, for several seeds, against its truth."""

from dataclasses import replace

import numpy as np

from tiepoint import steps
from tiepoint.demo.survey import Recipe, write_demo
from tiepoint.project.file import load_project
from tiepoint.project.interpretation import ClassEntry, MapEntry
from tiepoint.steps.study import Study

ZONE = {"top": "Top Reservoir", "base": "Base Reservoir"}


def measure(folder):
    for seed in (7, 1, 2, 3, 4, 5):
        path = write_demo(folder / str(seed), Recipe(seed=seed))
        sand = ClassEntry("Sand", "VSH", below=0.3, **ZONE)
        net = MapEntry("net", volume="Sand", statistic="net", **ZONE)
        study = Study(replace(load_project(path), classes=(sand,), maps=(net,)))
        found, present = study.get(steps.net, "net"), study[steps.seismic].grid.present
        truth = np.loadtxt(path.parent / "truth" / "net-sand.xyz")[:, 2]
        low, _, high = found.thickness_m[:, present]
        holds, channel = (
            (low <= truth) & (truth <= high),
            (np.nonzero(present)[1] < 36) & (truth > 5),
        )
        volumes = found.volumes_m3["net_rock"]
        print(
            f"  seed {seed}: {holds.mean():.0%} within, {holds[channel].mean():.0%} in the channel;",
            *(f"{v / 1e6:.0f}" for v in (volumes["p10"], truth.sum() * 625, volumes["p90"])),
            flush=True,
        )

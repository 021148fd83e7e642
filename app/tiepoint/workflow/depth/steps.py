"""The depth steps of a study. They need horizons and picks, and use seismic only if there is some."""

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from tiepoint.formats.horizons import HorizonFile, read_horizon
from tiepoint.formats.well_tables import read_well_table
from tiepoint.survey.errors import InputError, NoInput, NoRows
from tiepoint.survey.horizon import Points
from tiepoint.workflow.cache import Each
from tiepoint.workflow.depth import picks, products
from tiepoint.workflow.depth.bends import Bent, bend, trend_map
from tiepoint.workflow.depth.conversion import Depths, convert
from tiepoint.workflow.depth.maps import Maps, as_points, gather_maps
from tiepoint.workflow.depth.settings import DepthSettings, Layer
from tiepoint.workflow.horizons import file_of
from tiepoint.workflow.project import HorizonEntry

if TYPE_CHECKING:
    from tiepoint.workflow.study import Study


class DepthSteps:
    def __init__(self, study: "Study") -> None:
        self._study, self._project, self._cache = study, study.project, study.cache

    def _points(self, entry: HorizonEntry) -> tuple[Points, bool]:
        """A file's own points where they will do; and whether they come from the seismic's grid."""
        study, file = self._study, file_of(entry)
        points = file and study.many(read_horizon, file, entry.domain == "time")
        if points and (
            entry.domain == "depth"
            or not self._project.seismic
            or not (entry.picks or points.lines)
        ):
            return points, False
        if not self._project.seismic:
            raise InputError(
                entry.name,
                "it was picked on seismic that the project no longer has",
                "Add it again",
            )
        if entry.name in study.horizons.faults:
            raise study.horizons.faults[entry.name]
        if points and points.xy and not entry.picks and study.seismic.grid.is_line:
            return points, False
        return study.many(as_points, study.horizons.good[entry.name], study.seismic), True

    def _maps(self, names: list[str]) -> Maps:
        found = {e.name: self._points(e) for name in names if (e := self._project.horizon(name))}
        grid = self._study.seismic.grid if self._project.seismic else None
        lattice = (
            grid.lattice
            if grid and not grid.is_line and any(own for _, own in found.values())
            else None
        )
        sources = tuple((name, points) for name, (points, _) in found.items())
        return self._cache.get(
            gather_maps,
            sources,
            lattice,
            grid.unit_m if grid else 1.0,
            keep=len(self._project.horizons) + 1,
        )

    @cached_property
    def _tops(self) -> tuple[tuple[str, str], ...]:
        return tuple((entry.name, entry.top or entry.name) for entry in self._project.horizons)

    @cached_property
    def from_tops(self) -> picks.WellPicks:
        study = self._study
        wells = tuple(
            study.wells.good[e.name]
            for e in self._project.wells
            if e.use and e.name in study.wells.good
        )
        ties = tuple(study.ties.good.values()) if self._project.seismic and wells else ()
        return self._cache.get(picks.from_tops, wells, ties, self._tops)

    @cached_property
    def picks(self) -> picks.WellPicks:
        if not (file := self._project.depth.picks):
            return self.from_tops
        try:
            table = self._study.many(read_well_table, file, "picks", None)
        except NoRows:  # no wells yet, which Bayesian kriging can do without
            return self._cache.get(picks.WellPicks, (), str(file.path))
        return self._cache.get(picks.from_table, table, self._tops)

    @property
    def is_asked_for(self) -> bool:
        """By the [depth] table, or by tops that are named as horizons are."""
        return self._project.depth != DepthSettings() or any(
            pick.surface in self._timed for pick in self.from_tops.picks
        )

    @property
    def _timed(self) -> dict[str, HorizonEntry]:
        return {
            e.name: e for e in self._project.horizons if e.domain == "time" and (e.path or e.picks)
        }

    @cached_property
    def order(self) -> list[str]:
        """The time horizons, top first."""
        times = {name: self._points(entry)[0].z for name, entry in self._timed.items()}
        return sorted(
            (name for name in times if len(times[name])), key=lambda name: np.median(times[name])
        )

    @cached_property
    def depths(self) -> Depths:
        asked, timed = self._project.depth, self._timed
        if not (asked.layers or self.order):
            raise NoInput
        layers = asked.layers or tuple(map(Layer, self.order))
        for layer in layers:
            if layer.base not in timed:
                raise InputError(
                    "The depth layers",
                    f"{layer.base} is not a time horizon with picks",
                    "Remove that layer",
                )
            if any(term.term == "map" and not term.map for term in layer.trend or ()):
                raise InputError(
                    f"The layer above {layer.base}", "a map term names no file", "Set its map"
                )
        named = [t.map for x in layers for t in x.trend or ()] + [
            r.std for x in layers for r in (x.velocity_residual, x.depth_residual)
        ]
        files = tuple(
            (f, self._study.many(read_horizon, f, False))
            for f in named
            if isinstance(f, HorizonFile)
        )
        matters = replace(
            asked, layers=layers, contact_m=None, reservoir=None, realisations=200, seed=1
        )
        heads = tuple((name, well.head) for name, well in self._study.wells.good.items())
        maps = self._maps([layer.base for layer in layers])
        return self._cache.get(
            convert, maps, self.picks, matters, files, heads, self._project.tie.datum_m
        )

    @cached_property
    def drawn(self) -> products.Drawn:
        asked = self._project.depth
        return self._cache.get(products.draw, self.depths, asked.realisations, asked.seed)

    @cached_property
    def volume(self) -> products.RockVolume:
        asked = self._project.depth
        if asked.contact_m is None:
            raise NoInput
        return self._cache.get(products.rock_volume, self.drawn, asked.contact_m, asked.reservoir)

    @cached_property
    def bends(self) -> Each[Bent]:
        def bent(entry: HorizonEntry) -> Bent:
            in_time = entry.domain == "time" and entry.bend == "time"
            if entry.domain == "time" and not in_time:
                if entry.name not in self._timed or entry.name not in self.depths.names:
                    raise InputError(
                        entry.name, "it has no depth map to bend", "Make it one of the depth layers"
                    )
                maps = self._study.many(trend_map, self.depths, entry.name)
            else:
                maps = self._maps([entry.name])
            given = self.from_tops if in_time else self.picks
            return self._study.many(
                bend, maps, entry.name, given, "ms" if in_time else "m", entry.roughener
            )

        return Each.of("Bending maps", {e.name: e for e in self._project.horizons if e.bend}, bent)

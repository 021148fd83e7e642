"""A project's results. Each is a pure function of parts of the project, cached by those parts."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from tiepoint.formats.horizons import read_horizon
from tiepoint.formats.logs import read_logs
from tiepoint.formats.segy.options import SegyFile
from tiepoint.formats.segy.reader import open_segy
from tiepoint.formats.well_tables import read_well_table
from tiepoint.methods.inversion.posterior import System
from tiepoint.methods.tie.automatic import Candidate
from tiepoint.methods.tie.warp import Tie
from tiepoint.survey.errors import InputError, NoInput
from tiepoint.survey.horizon import Horizon
from tiepoint.survey.progress import counted
from tiepoint.survey.volume import Volume
from tiepoint.workflow.appraisal import (
    Blind,
    Realisation,
    Uncertainty,
    blind_wells,
    realisation,
    uncertainty,
)
from tiepoint.workflow.cache import Cache, Each
from tiepoint.workflow.depth.steps import DepthSteps
from tiepoint.workflow.flat import Flat, flatten_seismic, flatten_well
from tiepoint.workflow.horizons import (
    Structure,
    along_dip,
    chosen_horizons,
    file_of,
    flatten_on,
    place_file,
    with_picks,
)
from tiepoint.workflow.impedance import Impedance, impedance
from tiepoint.workflow.inversion import Helps, Inverted, Problem, solve
from tiepoint.workflow.machine import Machine
from tiepoint.workflow.model import Model, build_model, estimate, modes_of, seismic_continuity
from tiepoint.workflow.project import (
    HorizonEntry,
    InversionSettings,
    Project,
    WaveletSettings,
    WellEntry,
)
from tiepoint.workflow.quality import (
    Alternative,
    Position,
    Quality,
    alternatives,
    best_position,
    chances,
    judge,
)
from tiepoint.workflow.seismic import Seismic, Window, index_seismic, load_seismic, measure_window
from tiepoint.workflow.ties import Guide, Tied, apply_tie, automatic_tie, candidate, find_guide
from tiepoint.workflow.wavelet import FittedWavelet, fit_wavelet, gather
from tiepoint.workflow.wells import Well, WellFiles, assemble

T = TypeVar("T")


class Study:
    """The window and `tiepoint run` both get every result from here, so they cannot disagree."""

    def __init__(
        self,
        project: Project,
        cache: Cache | None = None,
        watch: Callable[[Inverted], None] | None = None,
        machine: Machine | None = None,
        focus: tuple[int, int] | None = None,
    ) -> None:
        self.project, self.cache, self._watch = project, cache or Cache(), watch
        self.machine, self._focus = machine or Machine(), focus

    def many(self, step: Callable[..., T], *inputs: Any) -> T:
        """For steps that run once for each well or horizon."""
        keep = 4 * (len(self.project.wells) + len(self.project.horizons)) + 8
        return self.cache.get(step, *inputs, keep=keep)

    @cached_property
    def seismic(self) -> Seismic:
        if not self.project.seismic:
            raise NoInput
        file = self.project.seismic
        return self.cache.get(
            load_seismic, file, self.cache.get(index_seismic, file, keep=2), self.machine
        )

    @cached_property
    def horizons(self) -> Each[Horizon]:
        seismic = self.seismic

        def placed(entry: HorizonEntry) -> Horizon:
            file = file_of(entry)
            read = file and self.many(
                place_file, file, self.many(read_horizon, file, True), seismic
            )
            return self.many(with_picks, entry.name, read, entry.picks, seismic)

        return Each.of(
            "Placing horizons",
            {h.name: h for h in self.project.horizons if h.domain == "time"},
            placed,
        )

    @cached_property
    def wells(self) -> Each[Well]:
        seismic = self.seismic if self.project.seismic else None
        settings = replace(self.project.tie, max_stretch_percent=0)

        def well(entry: WellEntry) -> Well:
            tables = {
                "time-depth": entry.time_depth,
                "deviation": entry.deviation,
                "tops": entry.tops,
            }
            read = [
                file and self.many(read_well_table, file, kind, entry.name)
                for kind, file in tables.items()
            ]
            files = self.many(WellFiles, entry.logs and self.many(read_logs, entry.logs), *read)
            untied = replace(entry, tie=None, use=True, variance=None)
            return self.many(assemble, untied, files, settings, seismic)

        return Each.of("Reading wells", {entry.name: entry for entry in self.project.wells}, well)

    @cached_property
    def window(self) -> Window:
        """As set; or else the whole record, unless the logs cover less than half of it."""
        axis, span = self.seismic.axis, self.project.inversion.window_ms
        if not span:
            logged = [
                well.base.twt(well.raw.md_m[np.isfinite(well.impedance)])
                for well in self.wells.good.values()
                if well.base and well.raw and well.impedance is not None
            ]
            times = np.concatenate([np.zeros(0), *logged])
            times = times[(times > axis.start_ms) & (times < axis.end_ms)]
            span = axis.start_ms, axis.end_ms
            if len(times) and np.ptp(times) < 0.5 * (axis.end_ms - axis.start_ms):
                span = (
                    100 * np.floor(times.min() / 100 - 0.5),
                    100 * np.ceil(times.max() / 100 + 0.5),
                )
        return self.cache.get(measure_window, self.seismic, *span, keep=3)

    @cached_property
    def structure(self) -> Structure:
        known, names = tuple(self.horizons.good.values()), self.project.inversion.flatten
        chosen = chosen_horizons(known, names, self.seismic, self.window)
        if not chosen and self.project.inversion.follow_dip:
            return self.cache.get(along_dip, self.seismic, self.window)
        return self.cache.get(flatten_on, self.seismic, tuple(chosen), keep=2)

    @cached_property
    def candidates(self) -> Each[Candidate | None]:
        inputs = self.seismic, self.window, self.project.tie.max_stretch_percent
        timed = {name: well for name, well in self.wells.good.items() if well.base}
        return Each.of("Tying wells", timed, lambda well: self.many(candidate, well, *inputs))

    def _in_use(self, name: str) -> bool:
        entry = self.project.well(name)
        return bool(entry and entry.use and self.candidates.good.get(name))

    @cached_property
    def guide(self) -> Guide:
        options = tuple(
            option for name, option in self.candidates.good.items() if self._in_use(name)
        )
        asked = self.project.wavelet
        path = asked.path if asked.kind in ("file", None) else None
        matters = WaveletSettings(path=path, polarity=asked.polarity, phase_deg=asked.phase_deg)
        return self.cache.get(find_guide, options, self.window, matters, keep=4)

    @cached_property
    def ties(self) -> Each[Tied]:
        out = Each[Tied]({}, self.wells.faults | self.candidates.faults)
        for entry in counted("Tying wells", self.project.wells):
            well, option = self.wells.good.get(entry.name), self.candidates.good.get(entry.name)
            if well and well.base:
                tie = entry.tie or Tie()
                if option and not entry.tie:
                    tie = self.many(automatic_tie, well, option, self.guide, self.seismic.axis)
                out.good[entry.name] = self.many(apply_tie, well, tie, self.seismic, self.window)
        return out

    @cached_property
    def used_ties(self) -> tuple[Tied, ...]:
        """The wells that the wavelet and the inversion rest on."""
        return tuple(tied for name, tied in self.ties.good.items() if self._in_use(name))

    @cached_property
    def wavelet(self) -> FittedWavelet:
        evidence = self.cache.get(gather, self.used_ties, self.seismic, self.window, keep=4)
        return self.cache.get(fit_wavelet, evidence, self.project.wavelet, self.guide, keep=4)

    def _judged(self, doing: str, step: Callable[[Tied, Candidate], T]) -> Each[T]:
        """For each well that has a synthetic in the window."""
        options = self.candidates.good
        ties = {n: t for n, t in self.ties.good.items() if options.get(n) and len(t.rows) > 3}
        return Each.of(doing, ties, lambda tied: step(tied, options[tied.well.name]))  # type: ignore[arg-type]

    @cached_property
    def quality(self) -> Each[Quality]:
        def judged(tied: Tied, option: Candidate) -> Quality:
            trials = self.many(chances, option, self.guide)
            return self.many(judge, tied, self.wavelet, self.guide, trials, self.seismic)

        return self._judged("Judging the ties", judged)

    @cached_property
    def alternatives(self) -> Each[list[Alternative]]:
        return self._judged(
            "Ranking other ties",
            lambda tied, option: self.many(
                alternatives, tied.well, option, self.guide, self.seismic
            ),
        )

    @cached_property
    def positions(self) -> Each[Position]:
        return self._judged(
            "Searching nearby traces",
            lambda tied, _: self.many(best_position, tied, self.wavelet.wavelet, self.seismic),
        )

    @cached_property
    def flat(self) -> Flat:
        return self.cache.get(
            flatten_seismic, self.seismic, self.window, self.structure, self.machine
        )

    @cached_property
    def model(self) -> Model:
        asked, flat, fitted = self.project.inversion, self.flat, self.wavelet
        wells = tuple(self.many(flatten_well, tied, flat) for tied in self.used_ties)
        continuity = self.cache.get(seismic_continuity, flat, asked.prior, keep=4)
        estimates = self.cache.get(estimate, flat, fitted, wells, continuity)
        vertical = ("vertical", "noise", "prior_variance", "seismic_variance")
        matters = InversionSettings(**{key: getattr(asked, key) for key in vertical})
        modes = self.cache.get(modes_of, flat, estimates, fitted, matters)
        stated = tuple(
            (entry.name, entry.variance) for entry in self.project.wells if entry.variance
        )
        asked = replace(asked, low_cut_hz=None, realisations=0)
        return self.cache.get(build_model, flat, fitted, estimates, modes, asked, stated)

    @cached_property
    def problem(self) -> Problem:
        used, wavelet = self.model.used, self.wavelet.used
        description = (
            f"From {self.seismic.segy.layout.path.name}, by {used.mode} inversion.",
            f"Wells: {', '.join(tied.well.name for tied in self.used_ties) or 'none'}.",
            f"Wavelet: {wavelet.kind}, {wavelet.polarity} polarity, phase {wavelet.phase_deg:g}.",
            f"{self.structure.summary} This result is unflattened.",
            self.model.summary,
        )
        inputs = self.model.system, self.wavelet.wavelet, used.tolerance, used.precondition
        return self.cache.get(Problem, self.flat, *inputs, description)

    def _helps(self, system: System) -> Helps:
        def staged() -> Any:
            from tiepoint.workflow.streamed import stage

            return self.cache.get(stage, self.flat, system.modes, self.machine)

        return Helps(staged, self._watch, self._focus, self.cache.latest(solve))

    @cached_property
    def inversion(self) -> Inverted:
        return self.cache.get(solve, self.problem, helps=self._helps(self.problem.system))

    @cached_property
    def impedance(self) -> Impedance:
        return self.cache.get(
            impedance, self.inversion, self.model, self.project.inversion.low_cut_hz
        )

    @cached_property
    def blind(self) -> Blind:
        return self.cache.get(
            blind_wells,
            self.problem,
            self.model,
            tuple(self.ties.good.values()),
            helps=self._helps(self.model.joint),
        )

    @cached_property
    def uncertainty(self) -> Uncertainty:
        return self.cache.get(uncertainty, self.problem, self.model)

    def realisation(self, seed: int) -> Realisation:
        return self.cache.get(realisation, self.problem, self.model, seed, keep=3)

    @cached_property
    def depth(self) -> DepthSteps:
        return DepthSteps(self)

    @cached_property
    def truth(self) -> Volume:
        """The true reflectivity of a synthetic survey."""
        if not (path := self.project.inversion.truth) or not self.project.seismic:
            raise NoInput
        file: SegyFile = replace(self.project.seismic, path=path)
        truth = self.cache.get(open_segy, file).volume
        if truth.grid.shape != self.seismic.grid.shape:
            raise InputError(path, "its traces are not those of the seismic", "Remove truth")
        return truth

"""The project: file references and the user's decisions, as one immutable value.

The field names are the keys of the project file. None means "estimate it".
"""

from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from typing import Any

from tiepoint.formats.segy.options import SegyFile
from tiepoint.project.datasets import (
    OWN_KEYS,
    DataSet,
    DataSetSettings,
    OnDataSet,
    PicksOnDataSet,
    VolumeEntry,
)
from tiepoint.project.depth import DepthSettings
from tiepoint.project.interpretation import (
    AttributeSettings,
    ClassEntry,
    Colours,
    CrossplotSettings,
    DisplaySettings,
    MapEntry,
    PropertyEntry,
)
from tiepoint.project.tables import (
    FaultEntry,
    HorizonEntry,
    InversionSettings,
    SectionSettings,
    SurveySettings,
    TieSettings,
    WaveletSettings,
    WellEntry,
)


@dataclass(frozen=True)
class Case:
    """All that an inversion rests on, kept under a name. The fields are those of `Project`."""

    name: str
    seismic: SegyFile | None = None
    wells: tuple[WellEntry, ...] = ()
    horizons: tuple[HorizonEntry, ...] = ()
    tie: TieSettings = TieSettings()
    wavelet: WaveletSettings = WaveletSettings()
    inversion: InversionSettings = InversionSettings()
    survey: SurveySettings = SurveySettings()
    faults: tuple[FaultEntry, ...] = ()
    dataset: DataSetSettings = DataSetSettings()
    datasets: tuple[DataSet, ...] = ()

    @classmethod
    def of(cls, name: str, project: "Project") -> "Case":
        return cls(name, **{key: getattr(project, key) for key in CASE_KEYS})

    @property
    def project(self) -> "Project":
        """The project that has this case and nothing else."""
        return Project(**{key: getattr(self, key) for key in CASE_KEYS})


CASE_KEYS = tuple(key.name for key in fields(Case))[1:]


@dataclass(frozen=True)
class Project:
    """One data set is in hand: `seismic`, `dataset`, `wavelet`, `inversion`, and the wells' ties and the
    horizons' picks, are its own. `datasets` are the others, and `place` is where it stands among them.
    A file always has the first in hand.
    """

    seismic: SegyFile | None = None
    wells: tuple[WellEntry, ...] = ()
    horizons: tuple[HorizonEntry, ...] = ()
    tie: TieSettings = TieSettings()
    wavelet: WaveletSettings = WaveletSettings()
    inversion: InversionSettings = InversionSettings()
    depth: DepthSettings = DepthSettings()
    section: SectionSettings = SectionSettings()
    survey: SurveySettings = SurveySettings()
    faults: tuple[FaultEntry, ...] = ()
    dataset: DataSetSettings = DataSetSettings()
    datasets: tuple[DataSet, ...] = ()
    volumes: tuple[VolumeEntry, ...] = ()
    attributes: AttributeSettings = AttributeSettings()
    crossplot: CrossplotSettings = CrossplotSettings()
    maps: tuple[MapEntry, ...] = ()
    properties: tuple[PropertyEntry, ...] = ()
    classes: tuple[ClassEntry, ...] = ()
    cases: tuple[Case, ...] = ()
    display: DisplaySettings = DisplaySettings()
    colours: tuple[Colours, ...] = ()
    place: int = field(default=0, metadata={"saved": False})

    @property
    def title(self) -> str:
        """The name of the data set in hand."""
        return self.dataset.name or (self.seismic.path.stem if self.seismic else "")

    @property
    def all_datasets(self) -> list[DataSet]:
        """In the file's order."""
        if not self.seismic:
            return list(self.datasets)
        wells = (OnDataSet(**{key: getattr(well, key) for key in OWN_KEYS}) for well in self.wells)
        own = DataSet(
            **vars(self.dataset),
            seismic=self.seismic,
            wavelet=self.wavelet,
            inversion=self.inversion,
            wells=tuple(well for well in wells if well != OnDataSet(well.name)),
            horizons=tuple(PicksOnDataSet(h.name, h.picks) for h in self.horizons if h.picks),
        )
        return [*self.datasets[: self.place], own, *self.datasets[self.place :]]

    def with_datasets(self, datasets: list[DataSet], name: str) -> "Project":
        """With these in place of all its own, and the named one in hand."""
        place = [one.title for one in datasets].index(name)
        own = datasets[place]
        wells, picks = {w.name: w for w in own.wells}, {h.name: h.picks for h in own.horizons}
        return replace(
            self,
            seismic=own.seismic,
            dataset=DataSetSettings(**{key: getattr(own, key) for key in vars(self.dataset)}),
            wavelet=own.wavelet,
            inversion=own.inversion,
            wells=tuple(
                replace(w, **vars(wells.get(w.name) or OnDataSet(w.name))) for w in self.wells
            ),
            horizons=tuple(replace(h, picks=picks.get(h.name)) for h in self.horizons),
            datasets=(*datasets[:place], *datasets[place + 1 :]),
            place=place,
        )

    def on(self, name: str | None = None) -> "Project":
        """With that data set in hand; or the first."""
        if not self.datasets or name == self.title:
            return self
        every = self.all_datasets
        return self.with_datasets(every, name or every[0].title)

    def everywhere(self, change: Callable[["Project"], "Project"]) -> "Project":
        """With a change made to the project as each data set has it."""
        alone = replace(self, datasets=(), place=0)
        others = (
            change(alone.with_datasets([one], one.title)).all_datasets[0] for one in self.datasets
        )
        return replace(change(alone), datasets=tuple(others), place=self.place)

    @property
    def shown_volumes(self) -> dict[str, VolumeEntry]:
        """Those of [[volumes]], and the velocities that the inversion names."""
        own = {entry.name: entry for entry in self.volumes}
        path, kind = self.inversion.velocities, self.inversion.velocity_kind
        if path and kind and all(entry.file.path != path for entry in self.volumes):
            own.setdefault(path.stem, VolumeEntry(path.stem, SegyFile(path), kind))
        return own

    @property
    def without_looks(self) -> "Project":
        """Without what only changes which part of a result is drawn, and how."""
        horizons = tuple(replace(entry, event=None) for entry in self.horizons)
        drawn = tuple(entry for entry in self.maps if entry.takes == "net")
        return replace(
            self,
            display=DisplaySettings(),
            colours=(),
            section=SectionSettings(),
            maps=drawn,
            horizons=horizons,
        )

    def entry(self, table: str, name: str | None) -> Any:
        """The map, property, class, case or colours of that name; or None."""
        return next((entry for entry in getattr(self, table) if entry.name == name), None)

    def with_entry(self, table: str, entry: Any) -> "Project":
        """With the entry in place of its namesake, or added."""
        known = getattr(self, table)
        if not self.entry(table, entry.name):
            known = (*known, entry)
        changed = tuple(entry if other.name == entry.name else other for other in known)
        return self.with_table(table, changed)

    def with_table(self, table: str, value: Any) -> "Project":
        return replace(self, **{table: value})

    def in_every_case(self, change: Callable[["Project"], "Project"]) -> "Project":
        """With a change made to each of the kept cases."""
        return replace(self, cases=tuple(Case.of(c.name, change(c.project)) for c in self.cases))

    @property
    def shared_window_ms(self) -> tuple[float, float] | None:
        """The inversion's window, if it is stated and the wells are tied over it too."""
        return None if self.tie.window == "own" else self.inversion.window_ms

    def setting(self, table: str, **changes: Any) -> "Project":
        """This project with some keys of one table changed."""
        return replace(self, **{table: replace(getattr(self, table), **changes)})

    def well(self, name: str | None) -> WellEntry | None:
        return next((entry for entry in self.wells if entry.name == name), None)

    def horizon(self, name: str | None) -> HorizonEntry | None:
        return next((entry for entry in self.horizons if entry.name == name), None)

    def with_well(self, name: str, /, **changes: Any) -> "Project":
        """With the well changed, or added if it is new."""
        wells = self.wells if self.well(name) else (*self.wells, WellEntry(name))
        return replace(
            self, wells=tuple(replace(w, **changes) if w.name == name else w for w in wells)
        )

    def with_horizon(self, name: str, /, **changes: Any) -> "Project":
        known = self.horizons if self.horizon(name) else (*self.horizons, HorizonEntry(name=name))
        return replace(
            self, horizons=tuple(replace(h, **changes) if h.name == name else h for h in known)
        )

    def renaming_horizon(self, old: str, new: str) -> "Project":
        project = self.everywhere(lambda p: p.with_horizon(old, name=new)._calling(old, new))
        return project.in_every_case(
            lambda p: p.renaming_horizon(old, new) if p.horizon(old) and not p.horizon(new) else p
        )

    def _calling(self, old: str, new: str | None) -> "Project":
        """With every mention of a horizon changed, or dropped if it has no new name."""

        def renamed(names: tuple[str, ...] | None) -> tuple[str, ...] | None:
            return names and tuple(filter(None, (new if name == old else name for name in names)))

        layers = tuple(
            replace(x, base=base) for x in self.depth.layers for base in renamed((x.base,)) or ()
        )

        def bounded(entry: Any) -> Any:
            ends = {key: new for key in ("top", "base") if getattr(entry, key) == old}
            return replace(entry, **ends)

        project = replace(
            self,
            maps=tuple(bounded(m) for m in self.maps if new or old not in (m.top, m.base)),
            properties=tuple(replace(p, zones=renamed(p.zones) or ()) for p in self.properties),
            classes=tuple(map(bounded, self.classes)),
            crossplot=bounded(self.crossplot),
        ).setting("inversion", flatten=renamed(self.inversion.flatten))
        return project.setting(
            "depth", layers=layers, reservoir=renamed(self.depth.reservoir) or None
        )

    def without_well(self, name: str) -> "Project":
        if self.datasets:
            return self.everywhere(lambda project: project.without_well(name))
        wells = tuple(entry for entry in self.wells if entry.name != name)
        chosen = tuple(n for n in self.wavelet.wells or () if n != name) or None
        line = self.section.wells and tuple(n for n in self.section.wells if n != name)
        plotted = tuple(n for n in self.crossplot.wells or () if n != name) or None
        project = replace(self, wells=wells).setting("section", wells=line)
        return project.setting("wavelet", wells=chosen).setting("crossplot", wells=plotted)

    def without_horizon(self, name: str) -> "Project":
        if self.datasets:
            return self.everywhere(lambda project: project.without_horizon(name))
        horizons = tuple(entry for entry in self.horizons if entry.name != name)
        return replace(self, horizons=horizons)._calling(name, None)

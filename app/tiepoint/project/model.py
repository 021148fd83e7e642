"""The project: file references and the user's decisions, as one immutable value.

The field names are the keys of the project file. None means "estimate it".
"""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Annotated, Any, Literal

from tiepoint.formats.faults import FaultFile
from tiepoint.formats.horizons import HorizonFile
from tiepoint.formats.logs import LogFile
from tiepoint.formats.segy.options import SegyFile
from tiepoint.formats.table import TableFile
from tiepoint.methods.tie.editing import LogEdits
from tiepoint.methods.tie.warp import Tie
from tiepoint.project.depth import DepthSettings
from tiepoint.project.interpretation import (
    AttributeSettings,
    ClassEntry,
    Colours,
    CrossplotSettings,
    DisplaySettings,
    MapEntry,
    Point,
    PropertyEntry,
)
from tiepoint.survey.bounds import Between, Positive
from tiepoint.survey.horizon import Picks

Hertz = Annotated[float, Between(0, 2000)]
Factor = Annotated[float, Between(0.01, 100)]
Replacement = Annotated[float, Between(300, 8000)]
WaveletKind = Literal["matched", "ricker", "ormsby", "statistical", "least-squares", "file"]
TimesFrom = Literal["tops", "neighbour", "velocities", "guess", "replacement"]
Metres = Annotated[float, Between(0.01, 1e7)]


@dataclass(frozen=True)
class WellEntry:
    """`known_as` are its other names in tables of many wells. `crs` is the system of its position."""

    name: str
    logs: LogFile | None = None
    time_depth: TableFile | None = None
    deviation: TableFile | None = None
    tops: TableFile | None = None
    kb_m: float | None = None
    water_depth_m: Annotated[float, Between(0, 12_000)] | None = None
    replacement_velocity_m_s: Replacement | None = None
    x: float | None = None
    y: float | None = None
    inline: int | None = None
    crossline: int | None = None
    trace: int | None = None
    edits: LogEdits = LogEdits()
    knees: tuple[tuple[float, float], ...] | None = None
    tie: Tie | None = None
    variance: Positive | None = None
    use: bool = True
    more_logs: tuple[LogFile, ...] = ()
    head: TableFile | None = None
    known_as: tuple[str, ...] = ()
    latitude: Annotated[float, Between(-90, 90)] | None = None
    longitude: Annotated[float, Between(-180, 360)] | None = None
    crs: str | None = None
    times_from: TimesFrom | None = None
    tie_window_ms: tuple[float, float] | None = None
    hidden: bool = False

    @property
    def time_source(self) -> TimesFrom | None:
        """For a well with no checkshots. A tie is a shift from given times, so one that does not say
        which is from the replacement velocity's, which every release has."""
        if self.time_depth:
            return None
        return self.times_from or (
            "replacement" if self.tie or self.replacement_velocity_m_s else None
        )


@dataclass(frozen=True)
class HorizonEntry(HorizonFile):
    """A file's points, the user's picks, or picks made over a file's points.

    Beds follow a conformable horizon, and end against an unconformity: that is its `relation`.
    `top` is the name that its picks go by in the wells, if not its own. `bend` bends it through them.
    """

    path: Path | None = None  # type: ignore[assignment]
    name: str = ""
    picks: Picks | None = None
    domain: Literal["time", "depth"] = "time"
    top: str | None = None
    relation: Literal["conformable", "unconformity"] = "conformable"
    bend: Literal["time", "depth"] | None = None
    roughener: Literal["laplacian", "gradient"] = "laplacian"


@dataclass(frozen=True)
class TieSettings:
    datum_m: float = 0.0
    replacement_velocity_m_s: Replacement | None = None
    max_stretch_percent: Annotated[float, Between(0, 50)] = 8.0
    furthest_m: Metres = 300.0
    window: Literal["own", "inversion"] | None = None


@dataclass(frozen=True)
class SurveySettings:
    """`crs` is the seismic's coordinate system, and `wells_crs` that of the wells' files."""

    depth_unit: Literal["m", "ft"] | None = None
    crs: str | None = None
    wells_crs: str | None = None


@dataclass(frozen=True)
class WaveletSettings:
    kind: WaveletKind | None = None
    path: Path | None = None
    frequency_hz: Annotated[float, Between(1, 2000)] | None = None
    corners_hz: tuple[Hertz, Hertz, Hertz, Hertz] | None = None
    wells: tuple[str, ...] | None = None
    length_ms: Annotated[float, Between(4, 2000)] | None = None
    taper: Annotated[float, Between(0, 1)] = 0.5
    polarity: Literal["normal", "reverse"] | None = None
    phase_deg: Annotated[float, Between(-180, 180)] | None = None
    scale: Positive | None = None
    q: Annotated[float, Between(0, 100_000)] | None = None
    gain_db_s: Annotated[float, Between(-200, 200)] | None = None


@dataclass(frozen=True)
class InversionSettings:
    window_ms: tuple[float, float] | None = None
    flatten: tuple[str, ...] | None = None
    mode: Literal["joint", "interpolation", "trace-by-trace"] = "joint"
    follow_dip: bool = True
    method: Literal["structural", "kriging"] | None = None
    fit: Factor = 1.0
    continuity: Factor = 1.0
    blockiness: Annotated[float, Between(0, 1)] | None = None
    background_from: Literal["wells", "file", "velocities", "trend"] | None = None
    background: Path | None = None
    velocities: Path | None = None
    velocity_kind: Literal["interval", "rms", "interval-in-depth"] | None = None
    velocity_unit: Literal["m/s", "ft/s", "km/s"] = "m/s"
    trend: tuple[Positive, Positive] | None = None
    compare: tuple[Literal["coloured", "sparse-spike"], ...] = ()
    prior: Literal["matern", "exponential", "first-difference", "fourth-difference"] | None = None
    vertical: Literal["logs", "white", "first-difference"] = "logs"
    noise: Literal["coloured", "white"] = "coloured"
    range_m: Metres | None = None
    range_across_m: Metres | None = None
    prior_variance: Positive | None = None
    seismic_variance: Positive | None = None
    well_variance: Positive | None = None
    low_cut_hz: Annotated[float, Between(0.5, 100)] | None = None
    realisations: Annotated[int, Between(0, 1000)] = 0
    tolerance: Annotated[float, Between(1e-5, 0.5)] = 1e-3
    precondition: bool = True
    truth: Path | None = None

    @property
    def is_kriging(self) -> bool:
        """Whether the papers' method is named, or implied by a key that only it has."""
        own = self.prior, self.vertical, self.noise, self.mode, self.precondition
        implied = own != (None, "logs", "coloured", "joint", True)
        return self.method == "kriging" if self.method else implied

    @property
    def background_source(self) -> str:
        """As stated; or else whichever of a file, velocities and a trend is given; or else the wells."""
        given = {"file": self.background, "velocities": self.velocities, "trend": self.trend}
        return self.background_from or next((name for name, it in given.items() if it), "wells")


@dataclass(frozen=True)
class SectionSettings:
    """The arbitrary line: through its corners, `points`, or else through `wells`, in order.

    `proposed_well` is where a log is predicted.
    """

    wells: tuple[str, ...] | None = None
    points: tuple[Point, ...] = ()
    proposed_well: Point | None = None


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

    @classmethod
    def of(cls, name: str, project: "Project") -> "Case":
        return cls(name, **{key: getattr(project, key) for key in CASE_KEYS})

    @property
    def project(self) -> "Project":
        """The project that has this case and nothing else."""
        return Project(**{key: getattr(self, key) for key in CASE_KEYS})


CASE_KEYS = tuple(field.name for field in fields(Case))[1:]


@dataclass(frozen=True)
class Project:
    seismic: SegyFile | None = None
    wells: tuple[WellEntry, ...] = ()
    horizons: tuple[HorizonEntry, ...] = ()
    tie: TieSettings = TieSettings()
    wavelet: WaveletSettings = WaveletSettings()
    inversion: InversionSettings = InversionSettings()
    depth: DepthSettings = DepthSettings()
    section: SectionSettings = SectionSettings()
    survey: SurveySettings = SurveySettings()
    faults: tuple[FaultFile, ...] = ()
    attributes: AttributeSettings = AttributeSettings()
    crossplot: CrossplotSettings = CrossplotSettings()
    maps: tuple[MapEntry, ...] = ()
    properties: tuple[PropertyEntry, ...] = ()
    classes: tuple[ClassEntry, ...] = ()
    cases: tuple[Case, ...] = ()
    display: DisplaySettings = DisplaySettings()
    colours: tuple[Colours, ...] = ()

    @property
    def without_looks(self) -> "Project":
        """Without what only changes which part of a result is drawn, and how."""
        drawn = tuple(entry for entry in self.maps if entry.takes == "net")
        return replace(
            self, display=DisplaySettings(), colours=(), section=SectionSettings(), maps=drawn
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
        project = self.with_horizon(old, name=new)._calling(old, new)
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
        wells = tuple(entry for entry in self.wells if entry.name != name)
        chosen = tuple(n for n in self.wavelet.wells or () if n != name) or None
        line = self.section.wells and tuple(n for n in self.section.wells if n != name)
        plotted = tuple(n for n in self.crossplot.wells or () if n != name) or None
        project = replace(self, wells=wells).setting("section", wells=line)
        return project.setting("wavelet", wells=chosen).setting("crossplot", wells=plotted)

    def without_horizon(self, name: str) -> "Project":
        horizons = tuple(entry for entry in self.horizons if entry.name != name)
        return replace(self, horizons=horizons)._calling(name, None)

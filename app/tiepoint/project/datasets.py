"""What belongs to one seismic data set of a project, and the volumes that are only shown."""

from dataclasses import KW_ONLY, dataclass, fields
from typing import Annotated, Literal

from tiepoint.formats.segy.options import SegyFile
from tiepoint.methods.tie.warp import Tie
from tiepoint.project.tables import InversionSettings, WaveletSettings
from tiepoint.survey.bounds import Between, Positive
from tiepoint.survey.horizon import Picks

VolumeKind = Literal["attribute", "depth", "interval", "rms", "interval-in-depth"]


@dataclass(frozen=True)
class DataSetSettings:
    """Its traces are delayed by `shift_ms`, turned by `phase_deg` and multiplied by `gain` as they
    are read. A single trace along a `well` serves no other."""

    name: str | None = None
    well: str | None = None
    shift_ms: Annotated[float, Between(-2000, 2000)] = 0.0
    phase_deg: Annotated[float, Between(-180, 180)] = 0.0
    gain: Positive = 1.0


@dataclass(frozen=True)
class OnDataSet:
    """The keys of a well that differ from one data set to the next."""

    name: str
    use: bool = True
    tie: Tie | None = None
    tie_window_ms: tuple[float, float] | None = None
    variance: Positive | None = None
    inline: int | None = None
    crossline: int | None = None
    trace: int | None = None


OWN_KEYS = tuple(field.name for field in fields(OnDataSet))


@dataclass(frozen=True)
class PicksOnDataSet:
    name: str
    picks: Picks


@dataclass(frozen=True)
class DataSet(DataSetSettings):
    """A cube or a line, with its own ties, picks, wavelet and inversion."""

    _: KW_ONLY
    seismic: SegyFile
    wavelet: WaveletSettings = WaveletSettings()
    inversion: InversionSettings = InversionSettings()
    wells: tuple[OnDataSet, ...] = ()
    horizons: tuple[PicksOnDataSet, ...] = ()

    @property
    def title(self) -> str:
        """Its name, or else its file's."""
        return self.name or self.seismic.path.stem


@dataclass(frozen=True)
class VolumeEntry:
    """A SEG-Y that is shown and never inverted: an attribute in time, seismic in depth, or velocities."""

    name: str
    file: SegyFile
    kind: VolumeKind = "attribute"

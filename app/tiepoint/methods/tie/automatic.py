"""Automatic ties of all the wells together, since they share one wavelet."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tiepoint.methods.tie.matching import Match, Matcher
from tiepoint.methods.wavelets import rotated, synthetic
from tiepoint.survey.arrays import Array
from tiepoint.survey.progress import counted
from tiepoint.survey.wavelet import Wavelet

PHASES_DEG = np.arange(0, 360, 15)
# Processing aims at zero phase, and a shift mimics a rotation. So a rotation must be this much
# more likely, as a logarithm, before it is believed.
ZERO_PHASE_ODDS = 5.0


@dataclass(frozen=True, eq=False)
class Candidate:
    """A well to tie: its reflectivity on the trace's axis, and the matcher for its seismic."""

    reflectivity: Array
    matcher: Matcher

    def synthetics(self, wavelet: Wavelet, phases_deg: Sequence[float] | Array) -> Array:
        """The synthetic at each phase rotation φ, on the matcher's rows: (phase, row).

        s(φ) = s(0°) cos φ + s(90°) sin φ.
        """
        real, turned = (synthetic(self.reflectivity, w) for w in (wavelet, rotated(wavelet, 90)))
        angles = np.radians(phases_deg)[:, None]
        rows = self.matcher.rows
        return np.cos(angles) * real[rows] + np.sin(angles) * turned[rows]

    def best(self, wavelet: Wavelet, phase_deg: float) -> Match:
        """The best shift and stretch at this phase: dynamic programming, then Gauss-Newton."""
        made = self.synthetics(wavelet, [phase_deg])
        return self.matcher.refine(made[0], self.matcher.search(made)[0].shifts_ms)

    def ranked(self, wavelet: Wavelet, phase_deg: float) -> list[tuple[str, Match]]:
        """The best tie, then the other polarity's and the cycle skips, likeliest first."""
        best = self.best(wavelet, phase_deg)
        made = self.synthetics(wavelet, [phase_deg])[0]
        period_ms = 1000 / max(wavelet.peak_hz, 5)
        others = [("other polarity", self.best(wavelet, phase_deg + 180))]
        for label, sign in (("a cycle earlier", -1), ("a cycle later", 1)):
            skipped = self.matcher.refine(made, best.shifts_ms + sign * period_ms)
            if abs(np.mean(skipped.shifts_ms - best.shifts_ms)) > period_ms / 3:
                others.append((label, skipped))
        return [("best", best), *sorted(others, key=lambda other: -other[1].evidence)]


def common_phase(
    wells: Sequence[Candidate], wavelet: Wavelet, polarity_deg: float | None = None
) -> float:
    """The rotation of a zero-phase wavelet that ties all the wells best, from −180 to 180.

    With `polarity_deg`, it stays within 90° of that.
    """
    found = [
        well.matcher.search(well.synthetics(wavelet, PHASES_DEG))
        for well in counted("Tying wells", wells)
    ]

    def evidence(phase_deg: float) -> float:
        start = round(phase_deg / 15) % len(PHASES_DEG)
        return sum(
            well.matcher.refine(
                well.synthetics(wavelet, [phase_deg])[0], paths[start].shifts_ms
            ).evidence
            for well, paths in zip(counted("Finding the phase", wells), found)
        )

    polarities = [0.0, 180.0] if polarity_deg is None else [polarity_deg]
    plain, plain_phase = max((evidence(phase), phase) for phase in polarities)
    coarse = np.sum([[match.evidence for match in paths] for paths in found], axis=0)
    if polarity_deg is not None:
        coarse[np.cos(np.radians(PHASES_DEG - polarity_deg)) < 0.3] = -np.inf
    around = PHASES_DEG[np.argmax(coarse)] + np.array([-15, 0, 15])
    values = [evidence(phase) for phase in around]
    if max(values) < plain + ZERO_PHASE_ODDS:
        return plain_phase
    fine = np.arange(around[0] - 10, around[-1] + 11)
    phase = float(fine[np.argmax(np.polyval(np.polyfit(around, values, 2), fine))])
    if polarity_deg is not None:
        phase = polarity_deg + float(np.clip((phase - polarity_deg + 180) % 360 - 180, -89, 89))
    return 180 - (180 - phase) % 360

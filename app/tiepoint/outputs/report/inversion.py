"""The report's chapters on the ties, the wavelet and the inversion."""

from collections.abc import Iterator

import numpy as np

from tiepoint import steps
from tiepoint.methods.spectra import frequencies_hz
from tiepoint.outputs.report.chart import ACCENT, FAINT, INK, Chart
from tiepoint.outputs.report.markup import Markup, figure, number, table, tag
from tiepoint.outputs.scales import clipped
from tiepoint.steps.data.traverse import Cut, traverse, wells_on_line
from tiepoint.steps.inversion.checks import CURVES
from tiepoint.steps.inversion.results import METHODS, STILL_SEEN
from tiepoint.steps.products import VOLUMES, available
from tiepoint.steps.study import Study
from tiepoint.survey.arrays import Array
from tiepoint.survey.progress import counted
from tiepoint.survey.volume import Volume
from tiepoint.survey.wavelet import polarity_words

AMPLITUDES, TIME = "Blue-white-red", "Two-way time (ms)"
MOST_TRACES = 900


def _traces(title: str, times: Array, grey: Array, blue: Array) -> Markup:
    """Two traces on one scale, time running down."""
    peak = 1.05 * np.nanmax(np.abs(np.r_[grey, blue, 1e-30]))
    chart = Chart(title, (-peak, peak), (times[-1], times[0]), ("", TIME), (138, 380))
    chart.line(grey, times, FAINT)
    chart.line(blue, times, ACCENT, 1.2)
    return chart.svg()


def ties(study: Study) -> Iterator[Markup]:
    """A table of tie quality, and each well's synthetic over its seismic."""
    rows, charts = [], []
    for name, found in counted("Drawing the ties", list(study[steps.quality].results.items())):
        tied = study[steps.ties].results[name]
        verdict = tag("b", "No better than chance") if found.is_chance else "Better than chance"
        rows.append([
            name, number(found.correlation), number(found.energy_predicted, ".0%"),
            number(found.residual_phase_deg, ".0f"), number(tied.mean_shift_ms, "+.1f"),
            number(found.stretch_percent, ".1f"), verdict, tied in study[steps.used_ties],
        ])  # fmt: skip
        logged = slice(tied.rows[0], tied.rows[-1] + 1)
        curves = tied.axis.times_ms, tied.seismic, study[steps.wavelet].synthetic(tied)
        charts.append(_traces(name, *(curve[logged] for curve in curves)))
    if not rows:
        yield tag(
            "p", "No well is tied, so the polarity and the scale of the result are not calibrated."
        )
        return
    headings = "Correlation", "Energy predicted", "Residual phase (°)", "Shift (ms)", "Stretch (%)"
    yield table(["Well", *headings, "Verdict", "Used"], rows)
    yield figure("The seismic along each well in grey, and its synthetic in blue.", *charts)


def wavelet(study: Study) -> Iterator[Markup]:
    """The wavelet's shape, polarity and phase, and the spectra of seismic, model and noise."""
    fitted, power = study[steps.wavelet], study[steps.window].power
    pulse = fitted.wavelet
    used = fitted.used
    hz = frequencies_hz(fitted.wavelet.interval_ms)
    noise = study[steps.problem].used.seismic_variance or 0
    peak = 1.1 * np.abs(pulse.amplitude).max()
    yield tag(
        "p",
        f"The wavelet ({used.kind}) peaks at {pulse.peak_hz:.0f} Hz. Its polarity is {used.polarity} "
        f"({polarity_words(used.polarity)}), with a phase of "
        f"{used.phase_deg:g}°. The noise variance in use is {noise:.3g}. The ties leave a residual of "
        f"{fitted.residual_variance:.3g}, and the spectrum's floor is {fitted.floor_variance:.3g}.",
    )
    if not (change := fitted.attenuation).is_constant:
        yield tag(
            "p",
            f"That is the wavelet at {change.reference_ms:.0f} ms. It changes with time by an effective "
            f"Q of {change.q:g} and a gain of {change.gain_db_s:g} dB/s.",
        )
    shape = Chart(
        "Wavelet",
        tuple(pulse.times_ms[[0, -1]]),
        (-peak, peak),
        ("Time (ms)", "Amplitude"),
        (330, 190),
    )
    shape.line(pulse.times_ms, 0, "#cfd5de")
    shape.line(pulse.times_ms, pulse.amplitude, ACCENT, 1.6)
    spectrum = Chart("Spectrum", (0, hz[-1]), (-70, 6), ("Frequency (Hz)", "dB"), (400, 190))
    for level, colour in ((power, INK), (fitted.modelled_power, ACCENT), (noise, "#b56a00")):
        spectrum.line(hz, 10 * np.log10(np.maximum(level / power.max(), 1e-12)), colour, 1.4)
    caption = (
        "The seismic is black, the wavelet times the logs' reflectivity blue, and the noise orange."
    )
    yield figure(caption, shape.svg(), spectrum.svg())


def _section(
    study: Study, cut: Cut, along: str, title: str, volume: Volume, colours: str
) -> Markup:
    axis = study[steps.window].axis
    kept = slice(None, None, len(cut.i) // MOST_TRACES + 1)
    values = volume.on(axis).traces(cut.i[kept], cut.j[kept]).T
    chart = Chart(
        title,
        tuple(cut.positions[[0, -1]]),
        (axis.end_ms, axis.start_ms),
        (along, TIME),
        (770, 240),
    )
    chart.image(
        values,
        cut.positions[kept],
        axis.times_ms[:, None],
        colours,
        clipped(values, colours == AMPLITUDES),
    )
    for horizon in study[steps.horizons].results.values():
        times = horizon.twt_ms[cut.i, cut.j]
        chart.line(cut.positions[kept], times[kept], "#0f9d58")
    for name, tied in study[steps.ties].results.items():
        rows = np.flatnonzero(tied.in_window & (tied.md_m <= tied.well.deepest_m))[::4]
        apart = np.abs((tied.i + 1j * tied.j)[rows, None] - (cut.i + 1j * cut.j))
        if (near := apart.min(axis=1) <= 2).any():
            x = np.where(near, cut.positions[apart.argmin(axis=1)], np.nan)
            chart.line(x, tied.axis.times_ms[rows], INK, 0.8, stroke_dasharray="4 3")
            chart.label(x[near][0], axis.start_ms, name)
    return chart.svg()


def sections(study: Study) -> Iterator[Markup]:
    """Each reported volume on a line through the wells, or else on one inline."""
    grid = study[steps.seismic].grid
    inverted = study[steps.solution]
    wells = study[steps.wells].results
    state = "It converged" if inverted.converged else "It had NOT converged"
    yield tag(
        "p",
        f"{study[steps.problem].structure} {study[steps.problem].summary} "
        f"{state} after iteration {inverted.iterations}, and explains {inverted.explained_overall:.0%} of the seismic.",
    )
    names = wells_on_line(wells, study.project.section.wells)
    if (
        not grid.is_line
        and len(names) > 1
        and (cut := traverse(grid, [wells[name] for name in names]))
    ):
        along = "Distance (m)"
        where = f"An arbitrary line through {', '.join(names)}."
    else:
        i = next((int(np.median(tied.i)) for tied in study[steps.used_ties]), grid.shape[0] // 2)
        j = np.arange(grid.shape[1])
        along = grid.along_name
        cut = Cut(np.full(len(j), i), j, grid.numbers[1].astype(float))
        if len(j) == 1:  # a lone trace is drawn as a band
            cut = Cut(np.zeros(3, int), np.zeros(3, int), np.arange(3.0))
            along = ""
        where = "The whole line." if grid.is_line else f"Inline {grid.inline[i, 0]}."
    yield tag("p", where)
    for product in counted("Drawing the sections", [p for p in VOLUMES.values() if p.in_report]):
        if found := available(study, product):
            product, volume = found
            title = product.title[:1].upper() + product.title[1:]
            yield _section(study, cut, along, title, volume, product.colours or AMPLITUDES)


def well_checks(study: Study) -> Iterator[Markup]:
    """Each log beside the background, the result and the blind result, in impedance."""
    if not (checks := study[steps.well_checks]):
        return
    cut = next(iter(checks.values())).high_cut_hz
    yield tag(
        "p",
        f"The figures are correlations with the log, all cut above {cut} Hz. In brackets is the RMS "
        "error as a share of the impedance. Blind detail is the correlation above 8 Hz.",
    )
    rows = [
        [
            name,
            *(f"{number(check.correlation(c))} ({number(check.error(c), '.1%')})" for c in CURVES),
            number(check.detail("blind")),
        ]
        for name, check in checks.items()
    ]
    yield table(["Well", *(name.title() for name in CURVES), "Blind detail"], rows)
    every = np.concatenate([[c.log, *c.curves.values()] for c in checks.values()], axis=1)
    ends = float(np.nanmin(every)), float(np.nanmax(every))
    charts = []
    for name, check in checks.items():
        chart = Chart(
            name, ends, (check.times_ms[-1], check.times_ms[0]), ("Impedance", TIME), (138, 380)
        )
        for values, colour in zip(
            (check.log, *check.curves.values()), (FAINT, "#b56a00", "#c62828", ACCENT)
        ):
            chart.line(values, check.times_ms, colour)
        charts.append(chart.svg())
    yield figure(
        "The log in grey, the background in orange, the result in red, and the blind result in blue.",
        *charts,
    )


def blind_wells(study: Study) -> Iterator[Markup]:
    """Leave-one-out scores of each method at each well; nothing if there are none."""
    if not (wells := study[steps.blind].wells):
        return
    yield tag(
        "p",
        "Each well is left out in turn, and its log predicted. The figures are correlations with it. "
        "In brackets is the RMS error over the log's RMS, where 1 is no better than zeros. ",
        STILL_SEEN,
    )
    rows = [
        [
            name,
            number(well.correlation("seismic")),
            *(f"{number(well.correlation(m))} ({number(well.error(m))})" for m in METHODS[1:]),
            "Better than the seismic" if well.gains else tag("b", "No better than the seismic"),
        ]
        for name, well in wells.items()
    ]
    yield table(["Well", "Seismic", "Trace by trace", "Interpolation", "Joint", "Verdict"], rows)
    charts = (
        _traces(name, well.times_ms, well.log, well.traces["joint"]) for name, well in wells.items()
    )
    yield figure(
        "Each log's reflectivity in grey, and the joint result without it in blue.", *charts
    )

"""The inversion's settings, as controls."""

from functools import partial

from PyQt5.QtWidgets import QWidget

from tiepoint import steps
from tiepoint.gui.models.display import Display
from tiepoint.gui.models.session import Session
from tiepoint.gui.pages.form import Form, Key
from tiepoint.gui.pages.window_fields import add_window

MODES = {
    "Joint": "joint",
    "Interpolation only": "interpolation",
    "Trace by trace": "trace-by-trace",
}
PRIORS = {
    "Smooth (Matérn)": "matern",
    "Exponential": "exponential",
    "First difference": "first-difference",
    "Fourth difference": "fourth-difference",
}
VERTICALS = {"Like the logs": "logs", "White": "white", "First difference": "first-difference"}
VARIANCES = (
    (
        "Prior variance",
        "prior_variance",
        "The variance of reflectivity. More lets the result be stronger.",
    ),
    ("Seismic variance", "seismic_variance", "The seismic's noise. More trusts the seismic less."),
    ("Well variance", "well_variance", "A typical well's noise. More trusts the wells less."),
)


def add_settings(form: Form, session: Session, display: Display, convergence: QWidget) -> None:
    stated, estimated = (
        partial(form.setting, "inversion"),
        partial(form.setting, "inversion", used_by=steps.prior_and_noise),
    )
    form.heading("Problem")
    form.choice("Mode", MODES, stated("mode"), "Joint uses seismic and wells together")
    add_window(form, session)
    tip = (
        "How far along the beds a trace still resembles its neighbours, and so how far wells reach"
    )
    form.number("Range", "m", estimated("range_m"), tip, (25, 50_000))
    for label, name, tip in VARIANCES:
        form.number(label, "", estimated(name), tip, partial(_span, session, name))
    form.add(convergence)

    form.heading("Model")
    form.choice("Sideways", PRIORS, stated("prior"), "How reflectivity runs along the beds")
    form.choice(
        "Downwards",
        VERTICALS,
        stated("vertical"),
        "The spectrum that reflectivity is expected to have",
    )
    form.choice(
        "Noise",
        {"Like the residual": "coloured", "White": "white"},
        stated("noise"),
        "The noise's spectrum",
    )
    across = estimated("range_across_m")
    form.number(
        "Range across",
        "m",
        across,
        "The range along crosslines. The other is along inlines.",
        when=across.estimate,
    )

    def own_variance() -> float | None:
        model = session.get(steps.prior_and_noise)
        return model.well_variances.get(display.well or "") if model else None

    own = form.well_key("variance", own_variance)
    form.number(
        "Chosen well's", "", own, "This well's own variance. Poor ties get more.", when=own.estimate
    )
    cut = stated("low_cut_hz")
    cut = Key(
        cut.get, cut.put, lambda: (found := session.get(steps.impedance)) and found.low_cut_hz
    )
    form.number(
        "Wells supply below", "Hz", cut, "Impedance takes its lowest frequencies from the wells"
    )
    tip = "With no horizon to flatten on, follow the seismic's own dip. Otherwise the beds are assumed flat."
    form.check(
        "Follow the seismic's dip",
        stated("follow_dip"),
        tip,
        lambda: (found := session.get(steps.structure)) is not None and not found.names,
    )
    solvers = {"Preconditioned": True, "Plain (slow)": False}
    form.choice(
        "Solver",
        solvers,
        stated("precondition"),
        "Plain conjugate gradients is the papers' baseline",
    )
    form.note(lambda: found.summary if (found := session.get(steps.structure)) else "")


def _span(session: Session, name: str) -> tuple[float, float] | None:
    if not (fitted := session.get(steps.wavelet)):
        return None
    logs = float(fitted.data.reflectivity_power.mean())
    middle = {
        "prior_variance": logs,
        "seismic_variance": fitted.residual_variance,
        "well_variance": logs / 20,
    }
    return middle[name] / 100, middle[name] * 100

"""The steps of the inversion, each of which goes to the method that the project chose."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from tiepoint.engine.step import (
    Each,
    Keeper,
    later,
    needs,
    on_request,
    optional,
    own_key,
    previous,
    step,
)
from tiepoint.methods.inversion.cubes import Cube
from tiepoint.steps.data.seismic import is_seismic
from tiepoint.steps.inputs import chosen_seed, setting
from tiepoint.steps.inversion.kriging import appraisal as kriging_appraisal
from tiepoint.steps.inversion.kriging import impedance as kriging_impedance
from tiepoint.steps.inversion.kriging import solution as kriging_solution
from tiepoint.steps.inversion.kriging.solution import (
    KrigingProblem,
    kriging_problem,
    staged_seismic,
)
from tiepoint.steps.inversion.results import (
    Blind,
    Impedance,
    Realisation,
    Solution,
    SolveContext,
    Uncertainty,
    solve_context,
)
from tiepoint.steps.inversion.structural import appraisal as structural_appraisal
from tiepoint.steps.inversion.structural import solution as structural_solution
from tiepoint.steps.inversion.structural.problem import StructuralProblem, structural_problem
from tiepoint.steps.tie.tied_well import TiedWell
from tiepoint.steps.tie.ties import ties
from tiepoint.survey.errors import NoInput

Either = KrigingProblem | StructuralProblem


@step
def problem(
    _: bool = needs(is_seismic),
    kriging: KrigingProblem | None = optional(kriging_problem),
    structural: StructuralProblem | None = optional(structural_problem),
) -> Either:
    """All that the chosen method needs."""
    if not (found := kriging or structural):
        raise NoInput
    return found


def _save(found: Solution, folder: Path) -> None:
    is_kriging = isinstance(found.problem, KrigingProblem)
    (kriging_solution if is_kriging else structural_solution).save(found, folder)


def _load(folder: Path, inputs: dict[str, Any]) -> Solution:
    if isinstance(inputs["problem"], KrigingProblem):
        return kriging_solution.load(folder, inputs["problem"])
    return structural_solution.load(folder, inputs["problem"])


@on_request(Keeper(_save, _load))
def solution(
    problem: Either = needs(problem),
    staged: Callable[[], Cube] = later(staged_seismic),
    how: SolveContext = solve_context(),
    last: Solution | None = previous(),
    name: str = own_key(),
) -> Solution:
    """The most probable earth."""
    if isinstance(problem, KrigingProblem):
        return kriging_solution.solve(problem, staged, how, last, name)
    return structural_solution.solve(problem, how, last, name)


@step
def impedance(
    problem: Either = needs(problem),
    solution: Solution = needs(solution),
    low_cut_hz: float | None = setting(lambda p: p.inversion.low_cut_hz),
) -> Impedance:
    """Absolute and relative, and the background."""
    if isinstance(problem, KrigingProblem):
        return kriging_impedance.impedance(problem, solution, low_cut_hz)
    return structural_solution.impedance(problem, solution, low_cut_hz)


@on_request()
def blind(
    problem: Either = needs(problem),
    each: Each[TiedWell] = needs(ties),
    low_cut_hz: float | None = setting(lambda p: p.inversion.low_cut_hz),
    staged: Callable[[], Cube] = later(staged_seismic),
    how: SolveContext = solve_context(),
) -> Blind:
    """A well that is not in the inversion is blind already, and is predicted from all that are."""
    if not (wells := list(each.results.values())):
        return Blind({}, {}, {})
    if isinstance(problem, KrigingProblem):
        return kriging_appraisal.blind(problem, wells, low_cut_hz, staged, how)
    return structural_appraisal.blind(problem, wells, low_cut_hz)


@on_request()
def uncertainty(
    problem: Either = needs(problem),
    solution: Solution = needs(solution),
    found: Impedance = needs(impedance),
    tested: Blind = needs(blind),
) -> Uncertainty:
    """Standard deviations of reflectivity and impedance."""
    if isinstance(problem, KrigingProblem):
        return kriging_appraisal.uncertainty(problem, found, tested)
    return structural_appraisal.uncertainty(problem, solution, found, tested)


@on_request(transient=True)
def realisation(
    problem: Either = needs(problem),
    solution: Solution = needs(solution),
    found: Impedance = needs(impedance),
    spread: Uncertainty = needs(uncertainty),
    seed: int = chosen_seed(),
    staged: Callable[[], Cube] = later(staged_seismic),
    how: SolveContext = solve_context(),
) -> Realisation:
    """The same seed gives the same earth."""
    if isinstance(problem, KrigingProblem):
        return kriging_appraisal.realisation(problem, found.low_cut_hz, seed, staged, how)
    return structural_appraisal.realisation(problem, solution, found, spread, seed)

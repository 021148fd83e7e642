"""A project's results: `study[steps.wavelet]`."""

from collections.abc import Callable, Collection
from typing import Any

from tiepoint.engine.cache import Cache
from tiepoint.engine.evaluation import Evaluation
from tiepoint.engine.machine import Machine
from tiepoint.engine.step import Step
from tiepoint.engine.store import Store
from tiepoint.project.model import Case, Project

SPARE_SHARE = 1 / 16  # of the memory limit, at most, for results that an undo would bring back


class Study(Evaluation):
    """The window, `tiepoint run` and Python all get every result from here, so they cannot disagree.

    `watch` is shown the inversion as it goes, first round the cell `focus` if the survey is large.
    """

    def __init__(
        self,
        project: Project,
        cache: Cache | None = None,
        machine: Machine | None = None,
        store: Store | None = None,
        requested: Collection[Step[Any]] | None = None,
        watch: Callable[[Any], None] | None = None,
        focus: tuple[int, int] | None = None,
        scope: str | None = None,
    ) -> None:
        super().__init__(cache, store, requested, scope)
        self.project, self.machine = project, machine or Machine()
        self.watch, self.focus = watch, focus
        self.cache.most_spare_bytes = int(SPARE_SHARE * self.machine.budget)

    def of_case(self, case: Case) -> "Study":
        """A kept case's results. Those that it has in common with this project are not made twice."""
        kept = {None, *(other.name for other in self.project.cases)}
        self.cache.release(lambda slot: slot[0] not in kept)
        return Study(case.project, self.cache, self.machine, self._store, scope=case.name)

    def remember(self, step: Step[Any]) -> None:
        """Keeps a result on disk, if this study looks for results there."""
        if self._store:
            self.keep(step, self._store)

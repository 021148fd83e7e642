"""A project's results: `study[steps.wavelet]`."""

import weakref
from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any

from tiepoint.engine.cache import Cache
from tiepoint.engine.evaluation import Evaluation
from tiepoint.engine.machine import Machine
from tiepoint.engine.step import Step
from tiepoint.engine.store import Store
from tiepoint.project.datasets import DataSetSettings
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
        scope: tuple[str, ...] | None = None,
    ) -> None:
        super().__init__(cache, store, requested, scope or ("data set", project.title))
        self._others: dict[str, Study] = {}
        # Weakly, since a circle would keep every result alive until the next collection.
        self._maker: weakref.ref[Study] | None = None
        self.project, self.machine = project, machine or Machine()
        self.watch, self.focus = watch, focus
        self.cache.most_spare_bytes = int(SPARE_SHARE * self.machine.budget)

    def of_case(self, case: Case) -> "Study":
        """A kept case's results. Those that it has in common with this project are not made twice."""
        kept = {other.name for other in self.project.cases}
        self.cache.release(lambda slot: slot[0][0] == "case" and slot[0][1] not in kept)
        return Study(case.project, self.cache, self.machine, self._store, scope=("case", case.name))

    def datasets(self) -> dict[str, "Study"]:
        """The study of each data set, in the file's order. This is one of them."""
        if self._maker and (maker := self._maker()):
            return maker.datasets()
        every, own = self.project.all_datasets, self.project.title
        for name in (one.title for one in every):
            if name != own and name not in self._others:
                scope = (*self._scope[:2], name) if self._scope[0] == "case" else None
                project = self.project.with_datasets(every, name)
                other = Study(project, self.cache, self.machine, self._store, scope=scope)
                self._others[name], other._maker = other, weakref.ref(self)
        return {one.title: self._others.get(one.title, self) for one in every}

    def without_seismic(self) -> "Study":
        """That of the wells and the horizons' files alone, where no well is off the survey."""
        project = replace(self.project.on(), seismic=None, dataset=DataSetSettings(), datasets=())
        return Study(project, self.cache, self.machine, scope=(*self._scope[:1], "", ""))

    def remember(self, step: Step[Any]) -> None:
        """Keeps a result on disk, if this study looks for results there."""
        if self._store:
            self.keep(step, self._store)

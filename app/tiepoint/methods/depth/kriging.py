"""Bayesian and universal kriging of every surface and interval velocity together."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import solve_triangular

from tiepoint.methods.depth.model import Observations, Residual, Sites, apart
from tiepoint.survey.arrays import Array


class Undetermined(ValueError):
    """Universal kriging has too few wells for the trend terms numbered in `args[0]`."""


@dataclass(frozen=True, eq=False)
class Prediction:
    """Kriged depth, its trend and its standard deviation in m, and interval velocity in m/s.

    Each is (site, layer). Depths are below the seismic datum.
    """

    depth: Array
    trend: Array
    std: Array
    velocity: Array


class Kriging:
    """Kriging of z = Fβ + ε, where F holds the trend terms and ε has covariance K.

    `prior` is the means and standard deviations of β, for Bayesian kriging. With None it is
    universal kriging, and β is found by generalised least squares. `mean` and `covariance` are the
    posterior of β.
    """

    def __init__(
        self, seen: Observations, residuals: list[Residual], prior: tuple[Array, Array] | None
    ) -> None:
        self.seen, self.residuals = seen, residuals
        count = len(seen.values)
        factor = np.linalg.cholesky(seen.covariance(residuals))
        self._whiten = solve_triangular(factor, np.eye(count), lower=True) if count else factor
        self._design = design = self._whiten @ seen.loads[0]
        if prior is None:
            self._require_rank(seen.loads[0])
            scale = 1 / np.linalg.norm(design, axis=0)
            start = np.zeros(design.shape[1])
        else:
            start, scale = prior
        # Scaled by the prior, so that a coefficient with no doubt at all is no special case.
        normal = (design * scale).T @ (design * scale) + (
            0 if prior is None else np.eye(len(scale))
        )
        self.covariance = np.linalg.inv(normal) * np.outer(scale, scale)
        self.mean = start + self.covariance @ design.T @ (
            self._whiten @ seen.values - design @ start
        )
        # Wells share positions between surfaces, so each residual is evaluated once a position.
        _, first, self._place_of = np.unique(
            seen.sites.xy_m, axis=0, return_index=True, return_inverse=True
        )
        self._places = seen.sites.where(first)
        self._gathers = [self._gather(load) for load in seen.loads[1].T]
        self._whitened = [(gather @ self._whiten.T) for _, gather in self._gathers]
        self._weights = self.weights_for(seen.values - seen.loads[0] @ self.mean)

    @staticmethod
    def _require_rank(design: Array) -> None:
        unit = design / np.maximum(np.linalg.norm(design, axis=0), 1e-300)
        values, vectors = np.linalg.eigh(unit.T @ unit)
        if (loose := np.abs(vectors[:, values < 1e-12]).sum(axis=1) > 0.01).any():
            raise Undetermined(np.flatnonzero(loose))

    def _gather(self, load: Array) -> tuple[Array, Array]:
        places = np.unique(self._place_of[load != 0])
        return places, (places[:, None] == self._place_of) * load

    def weights_for(self, misfits: Array) -> Array:
        """The dual kriging weights, K⁻¹ × misfits, for one or several columns of misfits."""
        return self._whiten.T @ (self._whiten @ misfits)

    def _covariances(self, sites: Sites) -> list[Array]:
        distances, out = apart(sites.xy_m, self._places.xy_m), []
        for n, (residual, (places, _)) in enumerate(zip(self.residuals, self._gathers)):
            own = distances if len(places) == distances.shape[1] else distances[:, places]
            scale = sites.spreads[:, [n]] * sites.joined(self._places.where(places), n)
            out.append(residual.between(own) * scale)
        return out

    def kriged(self, sites: Sites, weights: Array) -> list[Array]:
        """Each residual's field at the sites, for one or several columns of weights."""
        return [
            near @ (gather @ weights)
            for near, (_, gather) in zip(self._covariances(sites), self._gathers)
        ]

    def predict(self, sites: Sites) -> Prediction:
        """Every surface at the sites: fᵀβ + kᵀK⁻¹(z − Fβ), with β at its posterior mean.

        k is the covariance with the observations and f the trend terms. The variance is σ² − kᵀK⁻¹k
        + gᵀΣg, where g = f − FᵀK⁻¹k and Σ is the posterior covariance of β.
        """
        layers = sites.intervals.shape[1]
        near = self._covariances(sites)
        fields = np.column_stack(
            [c @ (gather @ self._weights) for c, (_, gather) in zip(near, self._gathers)]
        )
        trend_velocity = (sites.terms * self.mean) @ (
            sites.term_layer[:, None] == np.arange(layers)
        )
        velocity = trend_velocity + fields[:, :layers]
        stds = np.array([residual.std for residual in self.residuals])
        variance = np.empty_like(velocity)
        above = np.zeros((len(velocity), len(self._weights)))
        for n in range(layers):
            above += (near[n] * sites.intervals[:, [n]]) @ self._whitened[n]
            seen = near[layers + n] @ self._whitened[layers + n]
            seen += above
            terms, loads = sites.loads(n)
            loose = terms - seen @ self._design
            variance[:, n] = np.sum((loads * stds) ** 2, axis=1) - np.einsum("sn,sn->s", seen, seen)
            variance[:, n] += np.sum((loose @ self.covariance) * loose, axis=1)
        depth = np.cumsum(velocity * sites.intervals, axis=1) + fields[:, layers:]
        trend = np.cumsum(trend_velocity * sites.intervals, axis=1)
        return Prediction(depth, trend, np.sqrt(np.maximum(variance, 0)), velocity)

    def left_out(self, groups: Array) -> tuple[Array, Array]:
        """Each observation less its prediction from the other groups, and that prediction's std.

        Both are NaN where the other groups cannot determine the trend.
        """
        trend = self._whiten.T @ self._design
        inverse = self._whiten.T @ self._whiten
        precision = inverse - trend @ self.covariance @ trend.T
        errors, stds = np.full((2, len(groups)), np.nan)
        for group in np.unique(groups):
            own = np.flatnonzero(groups == group)
            block = precision[np.ix_(own, own)]
            scale = np.sqrt(np.diag(inverse)[own])
            if np.linalg.eigvalsh(block / np.outer(scale, scale))[0] > 1e-10:
                covariance = np.linalg.inv(block)
                errors[own] = covariance @ self._weights[own]
                stds[own] = np.sqrt(np.diag(covariance))
        return errors, stds

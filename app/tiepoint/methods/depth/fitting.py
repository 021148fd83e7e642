"""The residuals that were left out, from the marginal likelihood of the wells."""

from dataclasses import replace

import numpy as np
from scipy.optimize import minimize

from tiepoint.methods.depth.model import Observations, Residual
from tiepoint.survey.arrays import Array
from tiepoint.survey.progress import report

# A few wells say little, and on their own they often say zero. So each estimate is held near its
# first guess, by a normal prior with this standard deviation on its logarithm.
LOOSENESS = {"std": 0.5, "range_m": 0.6}


def fit_residuals(
    seen: Observations,
    guesses: list[Residual],
    free: list[tuple[int, str]],
    prior: tuple[Array, Array],
) -> list[Residual]:
    """Maximum a posteriori standard deviations and ranges of the residuals, by L-BFGS-B.

    Minimises ½ (ln det C + eᵀC⁻¹e) plus a log-normal prior about `guesses`. Here e = z − Fμ is the
    misfit to the prior trend, and C = K + FΣFᵀ. `prior` holds the coefficients' means μ and
    standard deviations, whose squares are the diagonal of Σ.

    `free` lists what may move: a residual's number, and "std" or "range_m".
    """
    if not free or len(seen.values) < 2:
        return guesses
    design = seen.loads[0]
    looseness = np.array([LOOSENESS[key] for _, key in free])
    misfit, trend = seen.values - design @ prior[0], (design * prior[1] ** 2) @ design.T

    def moved(steps: Array) -> list[Residual]:
        out = list(guesses)
        for (n, key), step in zip(free, steps):
            out[n] = replace(out[n], **{key: getattr(guesses[n], key) * float(np.exp(step))})
        return out

    def cost(steps: Array) -> tuple[float, Array]:
        report("Estimating the residuals")
        residuals = moved(steps)
        total = seen.covariance(residuals) + trend
        inverse = np.linalg.inv(total)
        weights = inverse @ misfit
        sensitivity, slopes = inverse - np.outer(weights, weights), steps / looseness**2
        for at, (n, key) in enumerate(free):
            block, now = seen.covariance_of(n, residuals[n])
            change = 2 * now
            if key == "range_m":
                longer = replace(residuals[n], range_m=residuals[n].range_m * 1.0001)
                change = (seen.covariance_of(n, longer)[1] - now) * 1e4
            slopes[at] += np.vdot(sensitivity[block], change) / 2
        value = np.linalg.slogdet(total)[1] + misfit @ weights + np.sum((steps / looseness) ** 2)
        return float(value / 2), slopes

    bounds = [(-4 * width, 4 * width) for width in looseness]
    options = {"maxiter": 25, "maxfun": 30, "ftol": 1e-5}
    return moved(
        minimize(
            cost, np.zeros(len(free)), jac=True, method="L-BFGS-B", bounds=bounds, options=options
        ).x
    )

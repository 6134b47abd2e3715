"""The posterior's modes and their curvature, from which the tuning of the proposal starts."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import digamma, ndtri

from reportgen.models.bayes.likelihood import BETA, FALL, NU, OMEGA, RISE, variance_gradient
from reportgen.models.bayes.mixture import NEGLIGIBLE, Mixture
from reportgen.models.bayes.target import Target, parameters
from reportgen.models.optimiser import maximise

# (alpha, beta, nu - nu_min). Short samples can have a mode of low persistence, and one where nu is all but 2.
STARTS = ((0.08, 0.9, 5.0), (0.2, 0.3, 10.0), (0.1, 0.7, 0.02))
_STEP = 1e-5


class Mode(NamedTuple):
    point: np.ndarray
    covariance: np.ndarray
    log_mass: float


def likelihood_and_scores(target: Target, params: np.ndarray) -> tuple[float, np.ndarray]:
    """The log-likelihood, and its derivatives for each parameter (rows) and observation."""
    scores = variance_gradient(target.y, target.presample, params)
    h, nu = scores[4].copy(), params[NU]
    squares = target.y**2 / h
    if target.student:
        logs, pull = np.log1p(squares / (nu - 2)), (nu + 1) * squares / (nu - 2 + squares)
        constant = math.lgamma((nu + 1) / 2) - math.lgamma(nu / 2) - 0.5 * math.log(math.pi * (nu - 2))
        terms = constant - 0.5 * (nu + 1) * logs
        scores[NU] = 0.5 * (digamma((nu + 1) / 2) - digamma(nu / 2) - logs + (pull - 1) / (nu - 2))
    else:
        terms, pull = -0.5 * (math.log(2 * math.pi) + squares), squares
        scores[NU] = 0.0
    scores[:NU] *= 0.5 * (pull - 1)
    return float(np.sum(terms - 0.5 * np.log(h))), scores


def height_and_slopes(target: Target, point: np.ndarray) -> tuple[float, np.ndarray, np.ndarray]:
    """The log posterior, its gradient, and a positive definite stand-in for minus its Hessian."""
    d = target.dimension
    # The change of coordinates and the prior do not touch the data, so differencing them costs nothing.
    params, prior = parameters(target, point + _STEP * np.vstack([np.zeros(d), np.eye(d), -np.eye(d)]))
    if not np.isfinite(prior).all():
        return -math.inf, np.zeros(d), np.eye(d)
    if not target.student:
        params[NU] = 0.0
    jacobian = (params[:, 1 : d + 1] - params[:, d + 1 :]).T / (2 * _STEP)
    with np.errstate(all="ignore"):
        likelihood, scores = likelihood_and_scores(target, params[:, 0].copy())
        scores = np.einsum("ij,jt->it", jacobian, scores)
        information = np.einsum("it,jt->ij", scores, scores)
        information += (jacobian[:, :NU] * target.prior_precision) @ jacobian[:, :NU].T
    if not (math.isfinite(likelihood) and np.isfinite(information).all()):
        return -math.inf, np.zeros(d), np.eye(d)
    gradient = scores.sum(axis=1) + (prior[1 : d + 1] - prior[d + 1 :]) / (2 * _STEP)
    # The change of coordinates adds a curvature of about 1; the ridge keeps a vast matrix invertible.
    return likelihood + prior[0], gradient, information + (1 + 1e-12 * np.trace(information)) * np.eye(d)


def _start(target: Target, alpha: float, beta: float, excess: float) -> np.ndarray:
    omega = min(1 - alpha - beta, abs(target.prior_mean[OMEGA]) + target.prior_precision[OMEGA] ** -0.5)
    scale = 0.7 if target.student else 1.0
    if target.stationary:
        point = [math.log(scale * omega), ndtri(alpha + beta), ndtri(beta / (alpha + beta))]
    else:
        omega, alpha = scale * omega * target.omega_weight, scale * alpha * target.alpha_weight
        total = omega + alpha + beta
        point = [math.log(total), ndtri(beta / total), ndtri(omega / (omega + alpha))]
    return np.array(point + [0.0] * target.asymmetric + [math.log(excess)] * target.student)


def _climb(target: Target, start: np.ndarray) -> tuple[Mode, int]:
    """The mode above `start`, roughly, and how many evaluations it took."""
    peak = maximise(lambda point, _: height_and_slopes(target, point), start, tolerance=5e-3, max_passes=100)
    height, _, information = height_and_slopes(target, peak.params)
    log_mass = height - 0.5 * np.linalg.slogdet(information)[1]
    return Mode(peak.params, np.linalg.inv(information), log_mass), peak.passes + 1


def _balanced(target: Target, point: np.ndarray) -> tuple[Target, np.ndarray]:
    """Weights under which the total alone sets the average variance near `point`, and that point anew."""
    params = parameters(target, point[None].copy())[0][:, 0].copy()
    slopes = variance_gradient(target.y, target.presample, params).mean(axis=1)
    scale = (params[NU] - 2) / (params[NU] - 1) if target.student else 1.0
    weights = np.array([slopes[OMEGA], slopes[RISE] + slopes[FALL]]) / (scale * slopes[BETA])
    omega, alpha = scale * weights * (params[OMEGA], 0.5 * (params[RISE] + params[FALL]))
    total = omega + alpha + params[BETA]
    moved = np.array(
        [math.log(total), ndtri(params[BETA] / total), ndtri(omega / (omega + alpha)), *point[3:]]
    )
    return target._replace(omega_weight=float(weights[0]), alpha_weight=float(weights[1])), moved


def locate(target: Target) -> tuple[Target, Mixture, int]:
    """`target` in its final coordinates, a component at each mode, and the likelihood passes spent.

    A pass with derivatives counts as one more pass for each parameter.
    """
    first, calls = _start(target, *STARTS[0]), 0
    if not target.stationary:
        mode, calls = _climb(target, first)
        target, first = _balanced(target, mode.point)
        calls += 1
    others = [_start(target, *start) for start in STARTS[1 : 2 + target.student]]
    modes, used = zip(*(_climb(target, start) for start in (first, *others)), strict=True)
    return target, Mixture.at_modes(modes, NEGLIGIBLE), (calls + sum(used)) * (1 + target.dimension)

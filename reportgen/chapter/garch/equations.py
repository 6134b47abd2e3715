"""The equations of the less common families, and a fitted model written out with its coefficients."""

from reportgen.chapter.estimates import equation, tex_sum
from reportgen.chapter.numbers import tex_number
from reportgen.models.garch import GarchFit
from reportgen.models.garch.families import HIGHEST_DELTA, LEAST_DELTA, REGULAR_DELTA
from reportgen.study.options.garch import GarchOptions

Terms = list[tuple[float | None, str]]

_APARCH = r"""The APARCH model of @ding1993 also estimates the power in which shocks act:

$$h_t^{\delta/2} = \omega +
\sum_{i=1}^{p} \alpha_i \bigl(|\varepsilon_{t-i}| - \gamma_i\,\varepsilon_{t-i}\bigr)^{\delta} +
\sum_{j=1}^{q} \beta_j\,h_{t-j}^{\delta/2} ,$$ {#eq:garch-aparch}

with $\gamma_i = 0$ beyond the first lag. Its persistence is the sum of the $\beta_j$ and of each $\alpha_i$
times the mean of $(|z| - \gamma_i z)^\delta$. TGARCH [@zakoian1994] is the case $\delta = 1$."""
_IGARCH = r"""IGARCH [@engle1986] is @eq:garch-garch with the $\alpha_i$ and $\beta_j$ made to sum to one, so
that no shock to the variance ever dies away."""
_COMPONENT = r"""The component model of @engle1999 lets the variance return to a level $c_t$ that moves:

$$\begin{aligned} h_t &= c_t + \alpha_1 (\varepsilon_{t-1}^2 - c_{t-1}) + \beta_1 (h_{t-1} - c_{t-1}) \\
c_t &= \omega + \rho\,(c_{t-1} - \omega) + \varphi\,(\varepsilon_{t-1}^2 - h_{t-1}) .
\end{aligned}$$ {#eq:garch-component}

Its persistence is $\rho$."""
_FURTHER = {"aparch": _APARCH, "igarch": _IGARCH, "component": _COMPONENT}


def further_families(options: GarchOptions) -> list[str]:
    """A paragraph for each family in the study that the chapter's own text does not describe."""
    used = {"aparch" if family == "tgarch" else family for family in options.families_used}
    texts = dict(_FURTHER)
    if "aparch" in options.families_used:
        texts["aparch"] += " " + _range_of_delta(options.least_delta or LEAST_DELTA)
    return [text for family, text in texts.items() if family in used]


def _range_of_delta(least: float) -> str:
    sought = rf"In APARCH, $\delta$ is sought from {least:g} to {HIGHEST_DELTA:g}."
    return sought + (least < REGULAR_DELTA) * (
        f" Below {REGULAR_DELTA:g} the likelihood has a spike wherever a residual is zero, and the usual "
        "standard errors do not exist, so a fit that ends there is set aside."
    )


def fitted_equation(fit: GarchFit, name: str) -> str:
    return equation([*_mean_lines(fit), *_variance_lines(fit)], name)


def _numbered(fit: GarchFit, stem: str) -> list[tuple[int, float]]:
    return [(lag, fit.params[f"{stem}{lag}"]) for lag in range(1, 400) if f"{stem}{lag}" in fit.names]


def _regressors(fit: GarchFit, role: str, letter: str) -> Terms:
    values = [value for name, value in fit.params.items() if name.startswith(f"{role}:")]
    return [(value, f"{letter}_{{{i},t-1}}") for i, value in enumerate(values, 1)]


def _mean_lines(fit: GarchFit) -> list[str]:
    spec = fit.spec
    level: Terms = [(fit.params["mu"], ""), *_regressors(fit, "mean", "x")]
    risk: Terms = (
        [(fit.params["in_mean"], r"\sqrt{h_t}" if spec.in_mean == "sd" else "h_t")] if spec.in_mean else []
    )
    shock: Terms = [(None, r"\varepsilon_t")]
    if not any(spec.arma) and not any(spec.seasonal):
        return [f"y_t &= {tex_sum([*level, *risk, *shock])}"]

    def lagged(stem: str, seasonal_stem: str, sign: int, letter: str) -> Terms:
        ordinary = _numbered(fit, stem)
        terms = list(ordinary)
        for order, value in _numbered(fit, seasonal_stem):
            season = order * spec.seasonal[2]
            terms += [(season, value), *((season + lag, sign * value * other) for lag, other in ordinary)]
        return [(value, f"{letter}_{{t-{lag}}}") for lag, value in terms]

    right = [*lagged("ar", "sar", -1, "u"), *risk, *shock, *lagged("ma", "sma", 1, r"\varepsilon")]
    return [f"y_t &= {tex_sum([*level, (None, 'u_t')])}", f"u_t &= {tex_sum(right)}"]


def _variance_lines(fit: GarchFit) -> list[str]:
    params, family, drivers = fit.params, fit.spec.family, _regressors(fit, "variance", "w")
    if family == "component":
        short: Terms = [
            (None, "c_t"),
            (params["alpha1"], r"(\varepsilon_{t-1}^2 - c_{t-1})"),
            (params["beta1"], "(h_{t-1} - c_{t-1})"),
        ]
        omega = tex_number(params["omega"])
        long: Terms = [
            (params["omega"], ""),
            (params["rho"], f"(c_{{t-1}} - {omega})"),
            (params["phi"], r"(\varepsilon_{t-1}^2 - h_{t-1})"),
        ]
        return [f"h_t &= {tex_sum([*short, *drivers])}", f"c_t &= {tex_sum(long)}"]
    # In these templates # stands for the time.
    state, size, sign = "h_{#}", r"\varepsilon_{#}^2", r"\varepsilon_{#}^2\,I_{#}"
    if family == "egarch":
        state, size, sign = r"\log h_{#}", "|z_{#}|", "z_{#}"
    terms: Terms = [(params["omega"], "")]
    if family in ("aparch", "tgarch"):
        delta = tex_number(params["delta"], 3) if family == "aparch" else "1"
        state, gammas = f"h_{{#}}^{{{delta}/2}}", dict(_numbered(fit, "gamma"))
        for lag, alpha in _numbered(fit, "alpha"):
            shock = rf"\varepsilon_{{t-{lag}}}"
            inside = (
                f"({tex_sum([(None, f'|{shock}|'), (-gammas[lag], shock)])})"
                if lag in gammas
                else f"|{shock}|"
            )
            terms.append((alpha, inside + f"^{{{delta}}}" * (family == "aparch")))
    else:
        for stem, template in (("alpha", size), ("gamma", sign)):
            terms += [(value, template.replace("#", f"t-{lag}")) for lag, value in _numbered(fit, stem)]
    terms += [(value, state.replace("#", f"t-{lag}")) for lag, value in _numbered(fit, "beta")]
    return [f"{state.replace('#', 't')} &= {tex_sum([*terms, *drivers])}"]

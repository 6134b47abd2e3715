"""Reads every series of a study and checks it, before any kernel starts."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import numpy as np

from reportgen.errors import InputError
from reportgen.study import gaps
from reportgen.study.data import Dataset, StudyData, Variable
from reportgen.study.events import events_of
from reportgen.study.faults import stamp
from reportgen.study.options.series import DriverOptions, SampleOptions, SeriesOptions
from reportgen.study.periods import (
    DATED_BY_FIRST_DAY,
    FREQUENCIES,
    date_text,
    known_at,
    span_text,
)
from reportgen.study.reading import Reading
from reportgen.study.realized import with_realized
from reportgen.study.repairs import as_toml
from reportgen.study.sample import estimation_length, moment, within
from reportgen.study.schema import Study
from reportgen.study.transform import TRANSFORMS

FEWEST_OBSERVATIONS = 40
FEWEST_DRIVER_OBSERVATIONS = 8
MOST_OBSERVATIONS = 500_000


def load_data(study: Study) -> StudyData:
    """The study's series and drivers, or an `InputError` that names the first thing wrong with them."""
    for path in study.files():
        if not path.exists():
            hint = (
                f", which {study.path.name} names. Paths are relative to the study file" if study.path else ""
            )
            raise InputError(f"{path}: no such file{hint}.")
    drivers = [Reading.of(options) for options in study.drivers]
    datasets = []
    for options in study.series:
        reading = Reading.of(options)
        with _naming(options):
            reading, series = reading.prepared(partial(_series, sample=study.sample))
            series = replace(reading.with_earlier(series), alone=len(study.series) == 1)
            if study.forecast.ranges and len(series.holdout):
                series = reading.with_ranges(series)
            for key, bound in study.bayes.model_dump(include={"start", "end"}, exclude_none=True).items():
                moment(bound, f"bayes.{key}", dated=series.dated)
        series = replace(series, events=events_of(study.events, dated=series.dated))
        cut = []
        for driver, driver_options in zip(drivers, study.drivers, strict=True):
            with _naming(driver_options):
                cut.append(driver.prepared(partial(_driver, options=driver_options, series=series))[1])
        _check_names([series, *cut])
        datasets.append(Dataset(series, tuple(cut)))
    _check_names([dataset.series for dataset in datasets])
    return StudyData(tuple(with_realized(datasets, study.forecast)))


@contextmanager
def _naming(options: SeriesOptions) -> Iterator[None]:
    """Begins any error with the file and the column that it is about."""
    try:
        yield
    except InputError as error:
        column = f', column "{options.column}"' if options.column else ""
        raise InputError(f"{options.file}{column}: {error}") from None


def _series(reading: Reading, sample: SampleOptions) -> Variable:
    count = len(reading.values)
    reading.values = within(reading.values, sample, reading.frequency)
    if outside := count - len(reading.values):
        reading.notices.append(f"Observations outside the chosen sample period were left out ({outside:,}).")
    reading.thin()
    missing = gaps.missing_dates(reading.values.index, reading.frequency)
    if len(missing) and reading.options.gaps == "interpolate":
        reading.interpolate(missing)
    elif len(missing) and reading.options.gaps is None and reading.frequency in DATED_BY_FIRST_DAY:
        raise InputError(
            f"the {reading.frequency} series has no value for {reading.listed(missing)}. In a study file, "
            'set gaps = "interpolate" or gaps = "close" under [series], or choose a [sample] without the '
            "gap."
        )
    elif len(missing):
        reading.notices.append(
            f"There is no value for {reading.listed(missing)}; the observations on either side are treated "
            f"as adjacent."
        )
    if len(reading.values) > MOST_OBSERVATIONS:
        raise InputError(
            f"the sample has {len(reading.values):,} observations, and a study takes at most "
            f'{MOST_OBSERVATIONS:,}. Shorten [sample], or set frequency = "daily".'
        )
    series = reading.variable(0, estimation_length(reading.values.index, sample.holdout, reading.frequency))
    if series.split < FEWEST_OBSERVATIONS:
        raise InputError(
            f"the series is too short: the estimation sample has {series.split} observations "
            f"({len(series.holdout)} more are held out), and a study needs at least {FEWEST_OBSERVATIONS}. "
            f"Use a longer series or a shorter hold-out."
        )
    if (
        len(series.holdout)
        and series.dated
        and series.sample.index[-1].date().isoformat() in series.interpolated
    ):
        raise InputError(
            "the last value of the estimation sample would be interpolated from a held-out one. Move "
            "sample.holdout."
        )
    _check_values(series)
    return series


def _driver(reading: Reading, options: DriverOptions, series: Variable) -> Variable:
    if (reading.frequency == "undated") != (series.frequency == "undated"):
        undated = "driver" if series.dated else "modelled series"
        raise InputError(f"the {undated} has no dates, so the two cannot be aligned. Add a date column.")
    reading.thin()
    role = _role(options, reading.frequency, series.frequency)
    start = series.sample.index[0]
    estimation_end, end = known_at(series.whole.index, series.frequency)[[series.split - 1, -1]]
    span = span_text(reading.values.index, reading.frequency)
    reading.values = reading.values[reading.values.index <= end]

    def positions() -> tuple[int, int]:
        complete = known_at(reading.values.index, reading.frequency)
        return int((complete < start).sum()), int((complete <= estimation_end).sum()) - options.delay

    missing = gaps.missing_dates(reading.values.index, reading.frequency) if len(reading.values) else []
    if len(missing) and options.gaps == "interpolate":
        reading.interpolate(missing)
    elif len(missing):
        first, split = positions()
        order = np.arange(len(reading.values))
        reading.values = gaps.longest_unbroken(reading.values, missing, (order >= first) & (order < split))
        span = span_text(reading.values.index, reading.frequency)
        reading.notices.append(
            f"There is no value for {reading.listed(missing)}, so only the unbroken span from {span} is used."
        )
    first, split = positions()
    while (
        split > 0
        and series.dated
        and reading.values.index[split - 1].date().isoformat() in reading.interpolated
    ):
        split -= 1  # it rests on a value from after the estimation sample
    if split - first < FEWEST_DRIVER_OBSERVATIONS:
        raise InputError(
            f"the driver runs from {span}, which gives it {max(split - first, 0)} values in the estimation "
            f"sample ({series.span}); it needs at least {FEWEST_DRIVER_OBSERVATIONS}. Use a longer driver."
        )
    lags = tuple(sorted(set(options.lags))) if options.lags else None
    driver = reading.variable(
        first, split, role=role, lags=lags, weights=options.weights, delay=options.delay
    )
    _check_values(driver)
    return driver


def _role(options: DriverOptions, frequency: str, series_frequency: str) -> str:
    same = frequency == series_frequency
    if not same and FREQUENCIES.index(frequency) < FREQUENCIES.index(series_frequency):
        raise InputError(
            f"the driver is {frequency}, faster than the {series_frequency} series. "
            f'Set frequency = "{series_frequency}" for it.'
        )
    for_midas = options.lags is not None or options.weights is not None
    role = options.role if options.role != "auto" else "variance" if same and not for_midas else "midas"
    if role == "midas" and frequency in ("undated", "intraday"):
        raise InputError(f'a GARCH-MIDAS driver cannot be {frequency}. Set role = "variance", without lags.')
    if role != "midas" and not same:
        raise InputError(
            f'role = "{role}" needs a driver as frequent as the {series_frequency} series, and this one is '
            f'{frequency}. Set role = "midas".'
        )
    if role != "midas" and for_midas:
        raise InputError(f'lags and weights belong to GARCH-MIDAS. Remove them, or role = "{role}".')
    return role


def _check_values(variable: Variable) -> None:
    transform = TRANSFORMS.get(variable.transform)
    low = variable.whole[variable.whole <= 0]
    if transform and transform.needs_positive and len(low):
        wrong = {"date": stamp(low.index[0]), "drop": True}
        raise InputError(
            f"the value for {date_text(low.index[0], variable.frequency)} is {low.iloc[0]:g}, and a "
            f'{transform.noun} needs positive values. Set transform = "difference", or choose a [sample] '
            f"without it. If the value is wrong, set repairs = [{as_toml(wrong)}]."
        )
    values = variable.sample.to_numpy()
    if variable.kind == "dummy" and len(distinct := np.unique(values)) > 3:
        raise InputError(
            f'kind = "dummy" needs values such as 0 and 1, and there are {len(distinct):,} different ones.'
        )
    if np.ptp(values) == 0:
        raise InputError(
            f"the series is constant ({values[0]:g}) over the estimation sample, so there is nothing to "
            "model. Check the column."
        )
    # Under "auto" a straight line or a steady growth rate would be differenced to a constant.
    candidates = ["difference"] + ["log_return"] * low.empty if transform is None else [transform.name]
    for name in candidates if variable.role is None or transform else []:
        changes = TRANSFORMS[name].apply(variable.sample).to_numpy()
        if np.ptp(changes) <= 1e-9 * np.abs(changes).max():
            raise InputError(
                f"the {TRANSFORMS[name].noun} of the series is constant, so there is nothing to model. "
                f"Check the column."
            )


def _check_names(variables: list[Variable]) -> None:
    seen: set[str] = set()
    for variable in variables:
        if variable.name in seen:
            raise InputError(
                f'{variable.file}: two series are called "{variable.name}". Give each its own name.'
            )
        seen.add(variable.name)

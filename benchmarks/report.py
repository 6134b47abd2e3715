"""The whole oil report against the peers' bare fits, and bounds on start-up, rebuilds, memory and size."""

import itertools
import json
import math
import shutil
import statistics
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks import commands
from benchmarks.garch import DISTS, FAMILIES, peer_fit
from benchmarks.timing import Row
from reportgen.locations import EXAMPLES
from reportgen.pipeline.adapting import adapt
from reportgen.readers import read_series


def peers_seconds(returns: np.ndarray) -> float:
    """statsmodels' ARMA(0..3, 0..3) grid, and arch's 36 GARCH fits with standard errors."""
    from statsmodels.tsa.arima.model import ARIMA

    began = time.perf_counter()
    with warnings.catch_warnings(record=True):
        for p, q in itertools.product(range(4), repeat=2):
            ARIMA(returns, order=(p, 0, q)).fit()
        for family, p, q, dist in itertools.product(FAMILIES, (1, 2), (1, 2), DISTS):
            _ = peer_fit(returns, family, p, q, dist).std_err
    return time.perf_counter() - began


def _simulated_prices(path: Path, count: int) -> Path:
    """Hourly prices with GARCH(1,1)-t returns."""
    shocks = np.random.default_rng(1).standard_t(8, count) / math.sqrt(8 / 6)
    variance = 1.0
    for t in range(count):
        shocks[t] *= math.sqrt(variance)
        variance = 0.02 + 0.08 * shocks[t] ** 2 + 0.9 * variance
    dates = pd.date_range("2005-01-01", periods=count, freq="h", name="date")
    pd.Series(100 * np.exp(shocks.cumsum() / 1000), dates, name="price").to_csv(path)
    return path


def _reworded_rebuild(scratch: Path, cache: dict[str, str]) -> tuple[float, float]:
    """The median seconds of a full build of oil, and of the next after a change to its GARCH captions."""
    study = shutil.copytree(EXAMPLES, scratch / "study") / "oil.toml"
    text, rounds = adapt(study, "garch", text_only=True), []
    for number in range(3):
        command = ("build", study, "--out", scratch / f"reworded-{number}")
        full = commands.seconds(*command, **cache)
        text.write_bytes(text.read_bytes().replace(b"\n[caption]", b"\n[caption] A"))
        rounds.append((full, commands.seconds(*command, **cache)))
    full, again = map(statistics.median, zip(*rounds, strict=True))
    return full, again


def measure(repeats: int = 3) -> list[Row]:
    returns = 100 * np.diff(np.log(read_series(EXAMPLES / "wti_daily.csv").to_numpy()))
    with tempfile.TemporaryDirectory() as scratch:
        folders = (Path(scratch, f"out-{number}") for number in itertools.count())
        cache = {"REPORTGEN_CACHE": str(Path(scratch, "cache"))}

        def build(*arguments: object, **variables: str) -> float:
            return commands.seconds(*arguments, "--out", next(folders), **cache, **variables)

        first = build("demo")
        peers_seconds(returns[:2000])
        rounds = [(build("demo"), peers_seconds(returns)) for _ in range(repeats)]
        whole, peers = map(statistics.median, zip(*rounds, strict=True))
        unforked = build("demo", REPORTGEN_KERNELS="spawn")
        out = next(folders)
        _, shared, apart = commands.peak_memory("demo", "--out", out, **cache)
        manifest = json.loads((out / "manifest.json").read_bytes())
        again = statistics.median(commands.seconds("demo", "--out", out, **cache) for _ in range(5))
        sizes = {name: (out / name).stat().st_size / 1e6 for name in ("report.html", "report.pdf")}
        unworded, reworded = _reworded_rebuild(Path(scratch), cache)
        short, long = (
            build("build", _simulated_prices(Path(scratch, f"{n}.csv"), n)) for n in (8_000, 80_000)
        )
    steps = {name: chapter["seconds"] for name, chapter in manifest["chapters"].items()}
    steps["typesetting"] = manifest["timings"]["rendering"]
    spent = ", ".join(f"{name} {seconds:.1f}" for name, seconds in steps.items())
    return [
        Row(
            "the whole oil report, HTML and PDF, against statsmodels' ARMA grid and arch's GARCH grid",
            whole,
            peers,
            must=1 / 0.6,
            aim=1 / 0.25,
            detail=f"{whole / peers:.2f} of their time; seconds, some side by side: {spent}",
        ),
        Row(
            "the same without forking, as on macOS and Windows",
            unforked,
            detail=f"{unforked / peers:.2f} of the peers' time",
        ),
        Row("the first build, beyond a warm one", first - whole, must=60),
        Row("an unchanged rebuild", again / whole, unit="of a full one", must=0.1, detail=f"{again:.2f} s"),
        Row(
            "a rebuild after rewording one passage",
            reworded / unworded,
            unit="of a full one",
            must=0.35,
            aim=0.15,
            detail=f"{reworded:.1f} s against {unworded:.1f} s",
        ),
        Row("reportgen --help", statistics.median(commands.seconds("--help") for _ in range(9)), must=0.3),
        Row(
            "peak memory, all processes",
            shared,
            unit="GB",
            must=1.5,
            detail=f"sum of resident sizes {apart:.2f} GB",
        ),
        *(Row(f"the size of {name}", size, unit="MB", must=8) for name, size in sizes.items()),
        Row(
            "the report of 80,000 observations",
            long / short,
            unit="times that of 8,000",
            must=12,
            detail=f"{long:.1f} s",
        ),
    ]

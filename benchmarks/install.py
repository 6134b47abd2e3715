"""From a fresh clone to the first report, against the first release. It downloads the packages twice."""

import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.timing import Row

ROOT = Path(__file__).resolve().parents[1]
FIRST_RELEASE = "4912381"


def first_report(commit: str) -> tuple[float, float, float]:
    """Seconds, processor seconds and installed megabytes, with empty caches for pip and for the models."""
    with tempfile.TemporaryDirectory() as scratch:
        clone = Path(scratch, "reportgen")
        subprocess.run(["git", "clone", "--quiet", "--no-checkout", str(ROOT), str(clone)], check=True)
        subprocess.run(["git", "checkout", "--quiet", commit], cwd=clone, check=True)
        variables = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
        variables |= {"REPORTGEN_CACHE": f"{scratch}/models", "PIP_CACHE_DIR": f"{scratch}/pip"}
        used, began = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]), time.perf_counter()
        command = [sys.executable, "run.py", "demo"]
        subprocess.run(command, cwd=clone, env=variables, capture_output=True, check=True)
        seconds = time.perf_counter() - began
        used = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - used
        return seconds, used, sum(path.lstat().st_size for path in (clone / ".venv").rglob("*")) / 1e6


def measure() -> list[Row]:
    head = subprocess.check_output(["git", "rev-parse", "HEAD"], cwd=ROOT, text=True).strip()
    ours, first = first_report(head), first_report(FIRST_RELEASE)
    detail = "; ".join(
        f"{new:.0f} against {old:.0f} {unit}"
        for new, old, unit in zip(ours, first, ("s", "processor s", "MB"), strict=True)
    )
    work, unit = "fresh clone to first report", "of the first release's time"
    return [Row(work, ours[0] / first[0], unit=unit, must=0.75, aim=0.4, detail=detail)]

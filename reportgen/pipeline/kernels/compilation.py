"""Compile the models once, a process for each package, before any kernel would compile them for itself."""

import platform
import subprocess
import sys
import time
from collections.abc import Iterable
from importlib import import_module
from pathlib import Path

from reportgen.locations import user_cache
from reportgen.pipeline.digests import digest_of, installed_versions
from reportgen.pipeline.graph import find_notebooks
from reportgen.pipeline.kernels import processes
from reportgen.pipeline.library import imported_by, model_packages, source_of
from reportgen.pipeline.locking import locked
from reportgen.pipeline.progress import Progress


def _sources(package: str) -> list[str]:
    return [source_of(module) for module in sorted(imported_by(f"import {package}"))]


def _stamp(package: str) -> Path:
    compiler = [name for name in installed_versions() if name.startswith(("numba-", "llvmlite-"))]
    key = digest_of([package, _sources(package), compiler, sys.version, platform.machine()])
    return user_cache() / "kernels" / f"{key[:16]}.compiled"


def compile_models(packages: Iterable[str], *, jobs: int, progress: Progress) -> None:
    """Run `warm_up()` of each package that this machine has not compiled yet."""
    stamps = {package: _stamp(package) for package in packages}
    if all(stamp.exists() for stamp in stamps.values()):
        return
    (user_cache() / "kernels").mkdir(exist_ok=True)
    with locked(user_cache() / "compile.lock", lambda: progress.say("Waiting for another build to compile.")):
        waiting = [package for package, stamp in stamps.items() if not stamp.exists()]
        waiting.sort(key=lambda package: sum(source.count("@kernel") for source in _sources(package)))
        if waiting:
            progress.say("Compiling the models for this machine. Later builds skip this step.")
        running: dict[str, subprocess.Popen[bytes]] = {}
        try:
            while waiting or running:
                while waiting and len(running) < jobs:
                    package = waiting.pop()  # the largest first
                    progress.start(_step(package))
                    running[package] = processes.start(
                        __spec__.name,
                        package,
                        stdin=subprocess.DEVNULL,
                        stdout=subprocess.DEVNULL,
                        stderr=subprocess.DEVNULL,
                    )
                time.sleep(0.05)
                for package in [name for name, child in running.items() if child.poll() is not None]:
                    # A package that cannot compile fails again in its chapter, which names the cause.
                    if compiled := running.pop(package).returncode == 0:
                        stamps[package].touch()
                    progress.finish(_step(package), "done" if compiled else "failed")
        finally:
            for child in running.values():
                processes.stop(child)


def _step(package: str) -> str:
    return f"Compile {package.rpartition('.')[2]}"


def _compile_ahead() -> None:
    """Compile what the chapters of any study need. run.py does this while it installs the other packages."""
    notebooks = [notebook for notebook in find_notebooks(None).values() if notebook.when is None]
    packages = {package for notebook in notebooks for package in model_packages(notebook.code)}
    compile_models(packages, jobs=processes.cores(), progress=Progress())


if __name__ == "__main__":
    if sys.argv[1:]:
        processes.end_with_parent()
        import_module(sys.argv[1]).warm_up()
    else:
        _compile_ahead()

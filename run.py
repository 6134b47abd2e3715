"""Runs reportgen from a checkout, with nothing installed but Python.

    python run.py ARGS              the same as `reportgen ARGS`
    python run.py test              the tests, on two cores; or pytest with any further arguments
    python run.py lab               JupyterLab, for adapting chapters
    python run.py benchmarks        timings against the peers
    python run.py install [GROUP]   only install: any of lab, formats, cluster and dev, or all

Each command first installs into `.venv` the groups of packages that it needs, at the versions in
`requirements.txt`.
"""

from __future__ import annotations

import hashlib
import os
import platform
import re
import shutil
import signal
import subprocess
import sys
import sysconfig
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = VENV / "reportgen-installed"
MODULES = {"test": "pytest", "lab": "jupyterlab", "benchmarks": "benchmarks"}
GROUPS = ("core", "lab", "formats", "cluster", "dev")
TEST = ["-q", "--numprocesses=2", "--dist=loadfile", "--passages=all"]

# Enough to compile the models, which can then go on while the rest is installed.
NUMERIC = {
    "llvmlite",
    "numba",
    "numpy",
    "pandas",
    "platformdirs",
    "psutil",
    "python-dateutil",
    "scipy",
    "six",
    "tzdata",
}
EXTRA_FORMAT = re.compile(r"\.(parquet|pq|feather|arrow|z?sav|rds|rda|rdata)\b", re.IGNORECASE)
NO_NETWORK = re.compile(r"Retrying|Connection|ProxyError|SSLError|timed out|name resolution|HTTP error")
NO_WHEEL = re.compile(r"No matching distribution found for ([\w.-]+)|ResolutionImpossible")


class Failure(Exception):
    """An installation that cannot go on. The message says why."""


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def quietly(*command: object) -> tuple[int, str]:
    # Packages on the PYTHONPATH must not pass for installed ones.
    variables = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(
        list(map(str, command)), stdout=subprocess.PIPE, stderr=subprocess.STDOUT, env=variables, check=False
    )
    return done.returncode, done.stdout.decode(errors="replace")


def pip(*arguments: object) -> tuple[int, str]:
    """Only wheels are installed: a compiler is seldom there, and its errors help nobody."""
    own = any(VENV.glob("*/pip*"))
    launcher = [PYTHON, "-m", "pip"] if own else [sys.executable, "-m", "pip", "--python", PYTHON]
    options = ["--quiet", "--disable-pip-version-check", "--no-compile", "--only-binary=:all:"]
    return quietly(*launcher, "install", *options, *arguments)


def make_venv() -> None:
    if quietly(sys.executable, "-m", "venv", "--clear", VENV)[0] == 0:
        return
    # Debian and Colab leave out the part of Python that puts pip in an environment.
    status, output = quietly(sys.executable, "-m", "venv", "--clear", "--without-pip", VENV)
    if status or quietly(sys.executable, "-m", "pip", "--version")[0]:
        shutil.rmtree(VENV, ignore_errors=True)
        raise Failure(f"{output}\nPython could not make .venv. On Debian or Ubuntu, install python3-venv.")


def pinned(groups: set[str]) -> list[str]:
    lines = (ROOT / "requirements.txt").read_text(encoding="utf-8").splitlines()
    parts = (line.partition("#") for line in lines)
    return [pin.strip() for pin, _, needing in parts if pin and groups.intersection(needing.split())]


def ranges(groups: set[str]) -> list[str]:
    import tomllib

    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    core = [*settings["project"]["dependencies"], *settings["build-system"]["requires"], "editables"]
    lists = {"core": core, **settings["project"]["optional-dependencies"]}
    return [need for group in sorted(groups | {"core"}) for need in lists[group]]


def explain(output: str) -> Failure:
    if "No space left" in output or "not enough space" in output:
        cause = "The disk is full. reportgen needs about 1 GB."
    elif NO_NETWORK.search(output):
        cause = "The packages could not be downloaded. Check the network, and any proxy that pip must use."
    elif missing := NO_WHEEL.search(output):
        here = f"Python {platform.python_version()} on {sysconfig.get_platform()}"
        cause = f"{here} is not supported: {missing[1] or 'one of the packages'} has no wheel for it. " + (
            "Install the Python for 64-bit Intel processors (x64), which Windows on ARM also runs."
            if sysconfig.get_platform() in ("win-arm64", "win32")
            else "docs/installing.md lists what is supported; Python 3.13 works on the most computers."
        )
    elif "Long Path" in output:
        cause = "Windows refused a long path. Move this folder nearer the top of the disk."
    else:
        cause = "The packages did not install, for the reason above."
    return Failure(f"{output}\n{cause}")


def install_packages(pins: list[str], groups: set[str]) -> bool:
    """Install the pinned versions, or else any that `groups` allow. Returns whether the pinned ones did."""
    (listed := VENV / "installing.txt").write_text("\n".join(pins), encoding="utf-8")
    status, output = pip("--no-deps", "-r", listed)
    listed.unlink()
    if not status:
        return True
    if NO_NETWORK.search(output) or not (missing := NO_WHEEL.search(output)):
        raise explain(output)
    say(f"The tested version of {missing[1]} has no wheel for this computer. Looking for versions that do.")
    status, output = pip(*ranges(groups))
    if status:
        raise explain(output)
    return False


def install_core(groups: set[str], *, compile_models: bool) -> None:
    pins = pinned(groups)
    numeric = [pin for pin in pins if pin.partition("==")[0] in NUMERIC]
    as_pinned, compiler = install_packages(numeric, groups), None
    if compile_models:
        say("Compiling the models for this computer meanwhile.")
        # Whatever fails here is tried again by the build, which reports it.
        compiler = subprocess.Popen(
            [str(PYTHON), "-m", "reportgen.pipeline.kernels.compilation"],
            env=os.environ | {"PYTHONPATH": str(ROOT)},
            stderr=subprocess.DEVNULL,
        )
    try:
        if as_pinned:
            install_packages([pin for pin in pins if pin not in numeric], groups)
        status, output = pip("--no-deps", "--no-build-isolation", "--editable", ROOT)
        if status:
            raise Failure(f"{output}\nreportgen itself did not install.")
        compile_bytecode()
        if compiler:
            compiler.wait()
    finally:
        if compiler:
            compiler.terminate()


def compile_bytecode() -> None:
    """Python does this for each module as it is first imported, unless it has been told not to."""
    if os.environ.get("PYTHONDONTWRITEBYTECODE"):
        unused = r"[/\\](tests|pip|setuptools|debugpy|third_party)[/\\]"
        libraries = VENV / ("Lib" if os.name == "nt" else "lib")
        quietly(PYTHON, "-m", "compileall", "-qq", "-x", unused, libraries, ROOT / "reportgen")


def install(groups: set[str], *, compile_models: bool = False) -> None:
    """Brings `.venv` into line with the pinned list for these groups, unless it already is."""
    pins = b"".join((ROOT / name).read_bytes() for name in ("requirements.txt", "pyproject.toml"))
    wanted = hashlib.sha256(os.fsencode(ROOT) + pins).hexdigest()
    stamp = STAMP.read_text(encoding="utf-8").split() if PYTHON.exists() and STAMP.exists() else [""]
    present = set(stamp[1:]) if stamp[:1] == [wanted] else set()
    if groups <= present:
        return
    groups = groups.union(stamp[1:])
    if present:
        say(f"Installing the packages for {' and '.join(sorted(groups - present))}. This happens once.")
        install_packages(pinned(groups - present), groups)
        compile_bytecode()
    else:
        say("Installing into .venv. This happens once, and takes about a minute.")
        if not PYTHON.exists() or quietly(PYTHON, "-c", "")[0]:
            make_venv()
        install_core(groups, compile_models=compile_models)
    STAMP.write_text(" ".join([wanted, *sorted(groups)]), encoding="utf-8")


def names_extra_format(argument: str) -> bool:
    """Whether an argument is a Parquet, SPSS or R file, or a study or a folder that has one."""
    path = Path(argument)
    try:
        files = [*path.glob("*"), *path.glob("*/study.toml")] if path.is_dir() else [path]
        texts = [file.read_bytes().replace(b"\0", b"") for file in files if file.suffix == ".toml"]
    except (OSError, ValueError):
        return False
    return bool(EXTRA_FORMAT.search(" ".join([*(file.name for file in files), *map(str, texts)])))


def groups_for(arguments: list[str]) -> set[str]:
    command, rest = (arguments or [""])[0], arguments[1:]
    if command in ("test", "benchmarks") or (command, rest) == ("install", ["all"]):
        return set(GROUPS)
    if command == "install" and (unknown := set(rest) - set(GROUPS)):
        raise Failure(f"There is no group {unknown.pop()!r}. The groups are {', '.join(GROUPS)}, or all.")
    needed = {
        "lab": command == "lab",
        "cluster": any(argument.startswith("--scheduler") for argument in rest),
        "formats": any(map(names_extra_format, rest)),
    }
    return {"core", *(rest if command == "install" else (group for group in needed if needed[group]))}


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (this file is where an older Python finds out)
        sys.exit(f"reportgen needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    first = (arguments or [""])[0]
    whole = not any(argument.startswith(("--only", "--scheduler", "--help", "-h")) for argument in arguments)
    builds = first in ("demo", "build", "verify")
    if builds:
        # pip is told to write no bytecode, so that only what a build imports is compiled, by that build.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    try:
        install(groups_for(arguments), compile_models=(builds or first == "test") and whole)
    except Failure as failure:
        sys.exit(str(failure).strip())
    except KeyboardInterrupt:
        return 130
    if first == "install":
        return 0
    module = MODULES.get(first)
    if arguments == ["test"]:
        arguments = ["test", *TEST]
    command = [str(PYTHON), "-m", *([module, *arguments[1:]] if module else ["reportgen", *arguments])]
    if module in ("pytest", "benchmarks"):
        os.chdir(ROOT)
    if os.name != "nt":
        os.execv(PYTHON, command)  # so that a signal sent to this process reaches the build
    signal.signal(signal.SIGINT, lambda *_: None)  # the child gets Ctrl+C too, and ends in good order
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

"""Where the bundled notebooks, templates and examples are, and where the user's cache is."""

import os
import sys
import tempfile
from functools import cache
from pathlib import Path

import platformdirs

PACKAGE = Path(__file__).resolve().parent
# A wheel carries the three folders inside the package; a checkout keeps them beside it.
_ROOT = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parent

NOTEBOOKS = _ROOT / "notebooks"
TEMPLATES = _ROOT / "templates"
EXAMPLES = _ROOT / "data"


def examples() -> dict[str, Path]:
    """The study file of each bundled example, by name."""
    return {path.stem: path for path in sorted(EXAMPLES.glob("*.toml"))}


def install_command(extra: str) -> str:
    """What to type to add an optional group of packages to this installation."""
    if PACKAGE.parent == _ROOT and Path(sys.prefix).resolve() == (_ROOT / ".venv").resolve():
        return f"python run.py install {extra}"
    return f'python -m pip install "reportgen[{extra}]"'


def preferred_cache() -> Path:
    return Path(os.environ.get("REPORTGEN_CACHE") or platformdirs.user_cache_dir("reportgen"))


def make_writable(folder: Path) -> None:
    """Create the folder if need be. Raises `OSError` if no file can be written there."""
    folder.mkdir(parents=True, exist_ok=True)
    # On Windows, tempfile goes on trying other names in a folder that refuses them all.
    probe = folder / f".probe-{os.getpid()}"
    probe.touch()
    probe.unlink(missing_ok=True)


@cache
def user_cache() -> Path:
    """A writable folder for compiled code: `REPORTGEN_CACHE`, else the platform's, else a temporary one."""
    folder = preferred_cache()
    try:
        make_writable(folder)
    except OSError:
        folder = Path(tempfile.mkdtemp(prefix="reportgen-"))
        os.environ["REPORTGEN_CACHE"] = str(folder)  # so that kernels share it
    return folder

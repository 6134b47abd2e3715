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


@cache
def user_cache() -> Path:
    """A writable folder for compiled code: `REPORTGEN_CACHE`, else the platform's, else a temporary one."""
    folder = Path(os.environ.get("REPORTGEN_CACHE") or platformdirs.user_cache_dir("reportgen"))
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        folder = Path(tempfile.mkdtemp(prefix="reportgen-"))
        os.environ["REPORTGEN_CACHE"] = str(folder)  # so that kernels share it
    return folder

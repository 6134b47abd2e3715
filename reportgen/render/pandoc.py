"""Runs the pandoc that came in the wheel or, where that one cannot run, the computer's own."""

import json
import os
import platform
import re
import shutil
import subprocess
from collections.abc import Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from reportgen.errors import ReportgenError
from reportgen.render.directives import BREAK
from reportgen.render.tree import Nodes

_API_VERSION = [1, 23]
_READER = Path(__file__).with_name("pieces.lua")
_SECONDS = 300
_OLDEST = (3, 8)


class PandocError(ReportgenError):
    """Pandoc cannot run, or refused its input."""


def _candidates() -> list[str]:
    spec = find_spec("pypandoc")
    folders = [Path(spec.origin).parent / "files"] if spec and spec.origin else []
    bundled = [folder / name for folder in folders for name in ("pandoc", "pandoc.exe")]
    found = [*(str(path) for path in bundled if path.is_file()), os.environ.get("PYPANDOC_PANDOC")]
    return [os.path.abspath(shutil.which(path) or path) for path in (*found, shutil.which("pandoc")) if path]  # noqa: PTH100


def _version_of(path: str) -> str:
    done = subprocess.run([path, "--version"], capture_output=True, timeout=_SECONDS, check=False)
    found = re.match(r"pandoc\S* (\d+)\.(\d+)\S*", done.stdout.decode(errors="replace"))
    if done.returncode or not found:
        said = done.stderr.decode(errors="replace").strip()[-200:]
        raise PandocError(said or f"it ended with status {done.returncode}, and gave no version")
    if (int(found[1]), int(found[2])) < _OLDEST:
        raise PandocError(f"{found[0]} is too old")
    return found[0].split()[1]


@cache
def _working() -> tuple[str, str]:
    faults = []
    for path in dict.fromkeys(_candidates()):
        try:
            return path, _version_of(path)
        except (OSError, subprocess.TimeoutExpired, PandocError) as error:
            faults.append(f"\n  {path}: {getattr(error, 'strerror', None) or error}")
    cure = (
        f"Install pandoc {'.'.join(map(str, _OLDEST))} or later from https://pandoc.org/installing.html. "
        "If it is not then on the PATH, set PYPANDOC_PANDOC to its file."
    )
    if (platform.system(), platform.machine()) == ("Darwin", "arm64"):
        # Every wheel of pypandoc-binary for Apple Silicon, from 1.15 to 1.17, holds a pandoc for Intel.
        cure = (
            "The pandoc that comes with reportgen is for Intel Macs. Run `softwareupdate --install-rosetta` "
            f"or `brew install pandoc`. Or: {cure}"
        )
    raise PandocError(f"No pandoc runs on this computer, and reports need one.{''.join(faults)}\n{cure}")


def program() -> str:
    """The first pandoc that works: the bundled one, that of `PYPANDOC_PANDOC`, or that on the PATH."""
    return _working()[0]


def version() -> str:
    return _working()[1]


def run(
    arguments: Sequence[str], source: str = "", warnings: list[str] | None = None, *, cwd: Path | None = None
) -> bytes:
    command = [program(), f"--data-dir={'.' if cwd else _READER.parent}", *arguments]
    environment = {**os.environ, "SOURCE_DATE_EPOCH": "315532800"}  # fixes the dates in a DOCX
    try:
        done = subprocess.run(
            command,
            input=source.encode(),
            capture_output=True,
            env=environment,
            cwd=cwd,
            timeout=_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired as error:
        raise PandocError(
            f"pandoc did not finish in {_SECONDS} s: look for deeply nested brackets"
        ) from error
    messages = done.stderr.decode(errors="replace")
    if done.returncode:
        raise PandocError(messages.strip() or f"pandoc ended with status {done.returncode}")
    if warnings is not None:
        for formula in re.findall(r"Could not convert TeX math (.*?), rendering as TeX", messages, re.DOTALL):
            warnings.append(unreadable_formula(formula))
    return done.stdout


def unreadable_formula(tex: str) -> str:
    return f"The formula ${' '.join(tex.split())}$ could not be typeset and is printed as it was typed."


def read(pieces: Sequence[str]) -> list[Nodes]:
    """The blocks of each piece of Markdown. One process reads them all, each on its own."""
    if not pieces:
        return []
    # On Windows, Lua cannot open a path with letters outside the code page, as a user's name may have.
    arguments = [f"--from={_READER.name}", "--to=json"]
    document = json.loads(run(arguments, BREAK.join(pieces) + BREAK, cwd=_READER.parent))
    return [block["c"][1] for block in document["blocks"]]


def write(
    blocks: Nodes, *options: str, meta: dict[str, Any] | None = None, warnings: list[str] | None = None
) -> bytes:
    """Blocks in the format that `options` name. The sandbox keeps pandoc from all files and the network."""
    source = json.dumps({"pandoc-api-version": _API_VERSION, "meta": meta or {}, "blocks": blocks})
    fixed = [
        "--from=json",
        "--sandbox",
        "--wrap=none",
        "--eol=lf",
        "--syntax-highlighting=none",
        "--output=-",
    ]
    return run([*fixed, *options], source, warnings)

"""What the renderer is given for each chapter."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class ChapterOutput:
    """One run of a chapter: its executed notebook and what it recorded."""

    run_id: str
    key: str
    title: str
    series: int
    """Which of the study's series it ran on, from 1."""
    notebook: Path
    record: dict[str, Any]
    page: str | None = None
    """Where to write the chapter as a page of its own with its code, relative to the output folder."""
    needs: tuple[str, ...] = ()
    """The keys of the chapters that it builds on."""
    own: bool = False
    """Whether the student wrote or adapted its notebook."""

"""`[report]`: the document and its chapters."""

from typing import Literal

from pydantic import Field

from reportgen.study.options.section import InputPath, Section


class EarlierEstimate(Section):
    """An estimate from an earlier study, which the discussion sets beside ours."""

    cite: str = Field(pattern=r"^\w[\w:./+-]*$")
    """The study's key in your bibliography."""
    quantity: Literal["persistence", "half_life", "alpha", "beta", "nu", "sd", "skewness", "kurtosis"]
    """What it estimates. alpha and beta are those of GARCH(1,1), and nu is the shape of the errors."""
    value: float
    """The published value, in the units of this study."""
    about: str = ""
    """Its data and model in a few words."""
    series: int = Field(1, ge=1)
    """Which of your series to compare it with."""


class ReportOptions(Section):
    """The document."""

    formats: list[Literal["html", "pdf", "docx", "tex"]] = Field(["html", "pdf"], min_length=1)
    """The formats to write."""
    paper: Literal["a4", "letter"] = "a4"
    """The size of the page."""
    line_spacing: float = Field(1.0, ge=1, le=2)
    """The spacing of the text: 1 single, 1.5 one and a half, 2 double."""
    notes: Literal["inline", "separate"] = "inline"
    """Where the examiner's notes go: in boxes in the text, or in a review beside a clean report."""
    side_by_side: bool = True
    """Whether several series share each chapter and its tables. If not, each has its own chapters."""
    subtitle: str | None = None
    """A line under the title."""
    supervisor: str | None = None
    """Your supervisor, for the title page."""
    logo: InputPath | None = None
    """An image for the title page."""
    chapters: list[str] | None = None
    """The keys of the chapters to print, in order. Default: all."""
    chapter_timeout: float = Field(1800, gt=0)
    """Seconds that one chapter may run."""
    abstract: InputPath | None = None
    """Your own abstract, in Markdown, in place of the one written from the results."""
    introduction: InputPath | None = None
    """Your own introduction, in Markdown."""
    background: InputPath | None = None
    """Your own background to the study, in Markdown, for the introduction."""
    literature: InputPath | None = None
    """Your own literature review, in Markdown."""
    discussion: InputPath | None = None
    """Your own interpretation, in Markdown. It closes the discussion."""
    conclusions: InputPath | None = None
    """Your own closing sections, in Markdown. They follow the answers and the limitations."""
    acknowledgements: InputPath | None = None
    """Your own acknowledgements, in Markdown."""
    declaration: InputPath | None = None
    """The declaration that your university asks for, in Markdown."""
    dedication: InputPath | None = None
    """Your dedication, in Markdown."""
    earlier: list[EarlierEstimate] = Field([], max_length=100)
    bibliography: InputPath | None = None
    """Your own BibTeX file."""
    abbreviations: dict[str, str] = Field({})
    """Further abbreviations to list, as in { ICO = "International Coffee Organization" }."""
    templates: InputPath | None = None
    """A folder whose files replace the bundled templates of the same name."""

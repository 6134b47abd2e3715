"""What a notebook imports: its context, and the means to make tables, figures, sentences and notes."""

from typing import TYPE_CHECKING

from reportgen import compat
from reportgen.lazy import lazy_exports

compat.install()  # first, so that it sees every module of this package

from reportgen.chapter import vocabulary  # noqa: E402

vocabulary.install()

if TYPE_CHECKING:
    from reportgen.chapter.context import Chapter
    from reportgen.chapter.figures import new_figure
    from reportgen.chapter.notes import Note
    from reportgen.chapter.tables import Markdown, Table

__all__ = ["Chapter", "Markdown", "Note", "Table", "new_figure"]
__getattr__ = lazy_exports(
    __name__,
    {"Chapter": "context", "Markdown": "tables", "Note": "notes", "Table": "tables", "new_figure": "figures"},
)

"""A chapter's words: the named passages of its text file, which a student's own file may replace."""

from reportgen.passages.book import COMMON, Passages, offer, passages, use_own
from reportgen.passages.language import Worded, as_markdown

__all__ = ["COMMON", "Passages", "Worded", "as_markdown", "offer", "passages", "use_own"]

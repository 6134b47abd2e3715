"""Names that have left the modules which all chapters share."""

from typing import Any

from reportgen.passages import COMMON, passages

MODULES: dict[str, dict[str, Any]] = {"estimates": {"ERRORS": passages(COMMON).error_kinds}}

"""Names that have left the modules which all chapters share."""

from typing import Any

MODULES: dict[str, dict[str, Any]] = {}

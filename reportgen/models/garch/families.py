"""The name under which release 0.1 offered `reportgen.models.families`."""

from reportgen.models.families import *  # noqa: F403

"""`[[events]]`: named stretches of time, such as a crisis."""

from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field, StringConstraints

from reportgen.study.options.section import Section, as_list
from reportgen.study.options.series import Bound


class EventOptions(Section):
    """A crisis or sub-period. It is shaded in time plots, and compared with the rest of the sample."""

    name: Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=80)]
    """What the report calls it."""
    start: Bound
    """Its first date, written as in [sample]."""
    end: Bound | None = None
    """Its last date. Default: the end of the data. For a single date, the same as start."""


def _named_once(events: list[EventOptions]) -> list[EventOptions]:
    names = [event.name for event in events]
    for name in names:
        if names.count(name) > 1:
            raise ValueError(f'two events are called "{name}". Give each its own name')
    return events


Events = Annotated[
    list[EventOptions], BeforeValidator(as_list), Field(max_length=20), AfterValidator(_named_once)
]

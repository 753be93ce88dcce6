"""From a file's rows, at any step and on any clock, to means over the hours of local standard time.

A reader says what the file writes (`Written`). `timeline` works out which stretch of time each row stands
for, `hourly_means` averages over the hours, and `by_day` joins several files.
"""

from .days import by_day
from .hours import Hours, hourly_means
from .time_columns import TIME_COLUMNS, with_date_column, with_date_order
from .timeline import SeriesOptions, Timeline, timeline
from .written import Written, has_dates, written_times

__all__ = [
    "TIME_COLUMNS",
    "Hours",
    "SeriesOptions",
    "Timeline",
    "Written",
    "by_day",
    "has_dates",
    "hourly_means",
    "timeline",
    "with_date_column",
    "with_date_order",
    "written_times",
]

"""A user's data file, as downloaded or saved, becomes a dated series.

containers, decoding, delimited, stray_rows   bytes -> a Grid of cells for each sheet
workbooks, frames, web_tables, json_tables    the same for formats other than plain text
months, eras, titled                          a Grid -> English months, common years, and one Grid a table
layout, headings, reshape                     a Grid -> a Table, with a row for each observation
sheets, columns, date_columns, date_choice    which sheet, which values, which dates
dates, numbers                                cells -> dates and floats, decided from the whole column
rows, frequency, repeats, series              the Series, and a notice for every row left out
"""

from reportgen.readers.columns import ColumnNeeded
from reportgen.readers.inspection import Inspection, inspect_file
from reportgen.readers.series import numeric_columns, read_series
from reportgen.readers.sheets import SheetNeeded

__all__ = ["ColumnNeeded", "Inspection", "SheetNeeded", "inspect_file", "numeric_columns", "read_series"]

"""The explanatory note, written from the construction, and the workbook of results. Private."""

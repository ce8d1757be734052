"""Cells to a table with headings and units, and with one record to a row."""

"""Bytes to cells: delimited text, spreadsheets and binary channels."""

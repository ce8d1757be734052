"""Checks of what was read. A check may warn or ask, and never changes a value."""

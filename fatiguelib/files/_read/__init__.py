"""A table to fatigue tests, a load history or cycles."""

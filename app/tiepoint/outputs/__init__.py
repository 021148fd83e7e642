"""Exports, the report, `run`, `inspect`, and projects from Python."""

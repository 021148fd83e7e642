"""The project as one immutable value, its file, and the file's migrations."""

"""From a folder of files to a project: kinds, well names and previews."""

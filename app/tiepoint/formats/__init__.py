"""Files to nouns and back, one module a format. Units are converted here and nowhere else."""

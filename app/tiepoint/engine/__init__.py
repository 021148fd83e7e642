"""Steps, their cache, memory, scratch files and Dask. It knows no geophysics."""

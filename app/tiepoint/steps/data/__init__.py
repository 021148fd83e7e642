"""The seismic, the horizons and the wells, read and placed on the survey."""

"""From tied wells and seismic to impedance, and how far to trust it."""

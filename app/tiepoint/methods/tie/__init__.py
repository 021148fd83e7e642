"""From logs in depth to a synthetic that matches the seismic."""

"""Well ties, their quality, and the wavelet."""

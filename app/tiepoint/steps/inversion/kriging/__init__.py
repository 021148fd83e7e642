"""The papers' method: deconvolution and kriging of reflectivity, in flat time."""

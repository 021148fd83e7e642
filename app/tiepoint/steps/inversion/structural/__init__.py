"""The default method: impedance itself, in true time, along the local dip and with sharp edges."""

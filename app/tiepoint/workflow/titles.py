"""What each result volume is, as its SEG-Y header says it."""

REFLECTIVITY = "reflectivity, positive at an increase of impedance"
ABSOLUTE = "acoustic impedance in m/s times g/cm3"
RELATIVE = "relative impedance, as a fraction of the background"
DEVIATION = "standard deviation of reflectivity"
SOURCES = ("wells", "seismic", "prior")  # what a share of the answer can be owed to

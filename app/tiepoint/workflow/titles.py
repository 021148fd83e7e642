"""Words that the window, the report and SEG-Y headers share."""

REFLECTIVITY = "reflectivity, positive at an increase of impedance"
ABSOLUTE = "acoustic impedance in m/s times g/cm3"
RELATIVE = "relative impedance, as a fraction of the background"
DEVIATION = "standard deviation of reflectivity"
SOURCES = ("wells", "seismic", "prior")  # what a share of the answer can be owed to


def polarity_words(polarity: str | None, reversed_display: bool = False) -> str:
    words = "impedance increase = " + ("peak" if polarity == "normal" else "trough")
    return words + (" in the data; the display is reversed" if reversed_display else "")

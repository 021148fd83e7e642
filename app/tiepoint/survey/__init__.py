"""The nouns, as frozen values. Metres, two-way milliseconds, m/s and g/cm³; missing is NaN."""

"""What the lines above a table say of it: its well, its wellhead and its units."""

import re

from tiepoint.formats import units

_NUMBER = r"[ \t;,]*[:=][ \t;,]*(-?\d+\.?\d*)[ \t]*\(?([A-Za-z]*)"
_HEAD = {
    "x": r"X-COORDINATE|(?:surface|well ?head) (?:X|easting|EW)",
    "y": r"Y-COORDINATE|(?:surface|well ?head) (?:Y|northing|NS)",
    "kb_m": r"WELL DATUM[^:\n]*|\b(?:R?KB|kelly bushing|rotary table)(?: elev\w*| height)?",
    "water_depth_m": r"water depth",
}
_WELL = re.compile(
    r"^[#!%/ \t]*(well ?bore(?: ?name)?|well ?_?name|well)[ \t]*[:=][ \t;,]*['\"]?([^'\"\n;,]+)",
    re.IGNORECASE | re.MULTILINE,
)


def well_named(text: str) -> str | None:
    """The name after "Well:", "WELL NAME:" or the like. A wellbore's name is the more exact."""
    found = sorted(_WELL.findall(text), key=lambda pair: "bore" not in pair[0].lower())
    return (re.split(r"\s{3,}|\t", found[0][1].strip())[0] or None) if found else None


def head(text: str) -> dict[str, float]:
    """Any of `x`, `y`, `kb_m` and `water_depth_m`."""
    out = {}
    for key, words in _HEAD.items():
        if found := re.search(rf"(?:{words})(?: *\((\w+)\))?{_NUMBER}", text, re.IGNORECASE):
            unit = found[3] or found[1] or depth_unit(text)
            out[key] = float(found[2]) * ((key.endswith("_m") and units.length_m(unit)) or 1)
    return out


def depth_unit(text: str) -> str:
    """As in "Depth units: ft" or "all depths in feet"; empty if none is stated."""
    lead = r"GIVEN IN|units? (?:in|of) depth|(?:depth|z|md|vertical)[ _]units?|depths? (?:are |is )?in|^\W*units?"
    found = re.search(rf"(?:{lead})[ \t:=;,(]*(m|ft|feet|met[er]+s)\b", text, re.I | re.M)
    return found[1] if found else ""


def time_unit(text: str) -> str:
    """Likewise."""
    lead = r"units? (?:in|of) time|time[ _]units?|times? (?:are |is )?in"
    found = re.search(rf"(?:{lead})[ \t:=;,(]*(ms|s|sec\w*|millisec\w*)\b", text, re.IGNORECASE)
    return found[1] if found else ""


def way(text: str) -> str | None:
    """ "twt" or "owt", if the text speaks of one and not the other."""
    said = [
        name
        for name, words in (("twt", r"\bTWT\b|two.?way"), ("owt", r"\bOWT\b|one.?way"))
        if re.search(words, text, re.IGNORECASE)
    ]
    return said[0] if len(said) == 1 else None

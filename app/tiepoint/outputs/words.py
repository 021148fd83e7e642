"""Messages for someone who works in the window, and has never seen the project file."""

import re

from tiepoint.resources import lookup


def in_window_words(text: str) -> str:
    """A message with controls named in place of the project file's keys."""
    words = lookup("controls")
    text = re.sub(
        r"Settle it in the project with .*?\.(?=\s|$)", "Add the file again to choose.", text
    )
    for phrase, said in words["phrases"].items():
        text = text.replace(phrase, said)
    text = re.sub(r'(?<=sample_format) = "(\w+)"', lambda found: f" to {found[1].upper()}", text)
    return re.sub(
        r"(?<=\s)[a-z]+(_[a-z]+)+(?=[\s,]|\.(\s|$)|$)",
        lambda key: words["keys"].get(key[0], key[0]),
        text,
    )

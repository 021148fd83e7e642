"""HTML in which every string is text, unless it is marked as `Markup`."""

import html
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np


class Markup(str):
    """A string that is already HTML, which `tag` does not escape."""

    __slots__ = ()


def tag(name: str, *content: Any, **attributes: Any) -> Markup:
    """An attribute's underscores become hyphens, and a last one is dropped, as in `class_`."""
    stated = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{html.escape(words(value))}"'
        for key, value in attributes.items()
    )
    inner = "".join(
        part if isinstance(part, Markup) else html.escape(words(part), quote=False)
        for part in content
    )
    return Markup(f"<{name}{stated}>{inner}</{name}>")


def words(value: Any) -> str:
    """A setting or a figure, as a person would write it."""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, float | np.floating):
        return f"{value:.7g}" if np.isfinite(value) else "–"
    if isinstance(value, list | tuple | np.ndarray):
        parts = (
            f"({words(item)})" if isinstance(item, list | tuple) else words(item) for item in value
        )
        return ", ".join(parts) or "none"
    return "–" if value is None else str(value)


def number(value: float | None, form: str = ".2f") -> str:
    """The value in the format `form`, or a dash if it is missing or not finite."""
    return format(value, form) if value is not None and np.isfinite(value) else "–"


def table(headings: Sequence[str], rows: Iterable[Sequence[Any]]) -> Markup:
    """Nothing, if there are no rows."""
    body = [tag("tr", *(tag("td", cell) for cell in row)) for row in rows]
    head = tag("thead", tag("tr", *(tag("th", text) for text in headings)))
    return tag("table", head, tag("tbody", *body)) if body else Markup()


def figure(caption: str, *charts: Markup) -> Markup:
    """Charts grouped over one caption."""
    return tag("figure", tag("div", *charts), tag("figcaption", caption))

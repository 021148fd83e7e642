"""The manual is held to the product."""

import dataclasses
import re
import shlex
import typing
from pathlib import Path

from tiepoint.cli import main
from tiepoint.project.file import load_project
from tiepoint.project.model import Project

ROOT = Path(__file__).parents[1]


def text(page):
    return (ROOT / "docs" / f"{page}.md").read_text(encoding="utf-8")


def example(page, language):
    return re.search(f"```{language}\n(.*?)```", text(page), re.DOTALL)[1]


def keys_of(form):
    if dataclasses.is_dataclass(form) and form.__name__ != "Picks":
        for name, hint in typing.get_type_hints(form).items():
            yield name
            yield from keys_of(hint)
    for part in typing.get_args(form):
        yield from [part] if isinstance(part, str) else keys_of(part)


def test_every_key_and_choice_of_the_project_file_is_listed():
    listed = re.findall(r'`[\["]*([^`\s]+?)[\]"]*`', text("project-file"))
    listed += re.findall(r"\[(\w+)\]", text("project-file"))  # the tables, in headings
    assert not set(keys_of(Project)) - set(listed)


def test_the_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for line in example("commands", "sh").splitlines():
        assert main(shlex.split(line)[1:]) == 0
    exec(example("commands", "python"), {})
    (path := tmp_path / "survey" / "mine.tiepoint").write_text(example("project-file", "toml"))
    assert load_project(path).wells[0].logs.path.exists()


def test_every_link_and_picture_is_there():
    for page in (ROOT / "README.md", *(ROOT / "docs").glob("*.md")):
        for target in re.findall(r"\]\((.+?)\)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"

"""The manual's examples run, and its links and reference tables are whole."""

import re
import subprocess
import sys

import pytest

import simcore
from shapes import ROOT
from simcore.scenario.scenario import PARTS, TABLES
from simcore.schema import list_settings

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M)


def is_for_blender(page):
    return any("import bpy" in block for block in blocks(page, "python"))


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name
)
def test_a_pages_python_runs_in_an_empty_folder(page, tmp_path):
    """A TOML block whose first line is a comment with a file's name is saved there first."""
    for block in blocks(page, "toml"):
        if named := re.match(r"# (\S+\.toml)\n", block):
            (tmp_path / named[1]).write_text(block, encoding="utf-8")
    script = "\n".join(blocks(page, "python"))
    if is_for_blender(page):  # as a module, Blender has the add-on off, and can hang as it ends
        script = f"import os, footfall\nfootfall.register()\n{script}\nos._exit(0)"
    (tmp_path / "example.py").write_text(script, encoding="utf-8")
    done = subprocess.run(
        [sys.executable, "example.py"], cwd=tmp_path, capture_output=True, text=True, timeout=600
    )
    assert done.returncode == 0, done.stderr


def test_the_manuals_scenarios_are_valid(tmp_path):
    pages = [ROOT / "docs" / f"{name}.md" for name in ("scenario", "smoke", "mobility", "occupancy", "fixes")]
    examples = [block for page in pages for block in blocks(page, "toml") if "[uses." not in block]
    assert examples
    for example in examples:
        (tmp_path / "example.toml").write_text(example, encoding="utf-8")
        scenario = simcore.read_scenario(tmp_path / "example.toml")
        assert scenario.geometry is None or simcore.simulate(scenario).summary()["evacuated"]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.M) if anchor else []
        assert not anchor or anchor in [
            re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings
        ]


def test_every_public_name_and_setting_is_in_the_manual():
    words = set(re.findall(r"\w+", " ".join(re.findall(r"`[^`\n]+`", "".join(map(read, PAGES))))))
    settings = [
        name
        for owner in (simcore.Settings, *PARTS.values(), *TABLES.values())
        for name in list_settings(owner)
    ]
    assert not {*simcore.__all__, *settings} - words


def read(page):
    return page.read_text(encoding="utf-8")

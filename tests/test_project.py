import re
import tomllib
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from support import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
DEPENDENCIES = PROJECT["dependencies"]


def test_the_conda_environment_agrees_with_pyproject():
    listed = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert listed[-1]["pip"] == DEPENDENCIES


def test_every_dependency_is_pinned_within_its_range():
    text = (ROOT / "constraints.txt").read_text()
    pins = {canonicalize_name(name): pin for name, pin in re.findall(r"^(\S+)==(\S+)", text, re.M)}
    for needed in map(Requirement, DEPENDENCIES + PROJECT["optional-dependencies"]["docs"]):
        assert pins[canonicalize_name(needed.name)] in needed.specifier
    assert "://" not in text


@pytest.mark.parametrize("name", ["pyproject.toml", "environment.yml"])
def test_every_version_cap_has_its_reason_beside_it(name):
    caps = re.findall(r"^.*<=?\d.*", (ROOT / name).read_text(), re.M)
    assert caps
    assert [line for line in caps if "  # " not in line] == []


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def dead_links(pages):
    for page in pages:
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                yield f"{page.name}: {path}#{anchor}"


def test_links_in_the_docs_lead_somewhere():
    assert not list(
        dead_links([ROOT / "README.md", ROOT / "config/README.md", *ROOT.glob("docs/*.md")])
    )


def test_a_study_folder_has_no_dead_link(ddflp):
    ddflp("init", "study")
    pages = list(Path("study").rglob("*.md"))
    assert len(pages) > 10
    assert not list(dead_links(pages))

import re
import tomllib

import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from support import ROOT

DEPENDENCIES = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]


def test_the_conda_environment_agrees_with_pyproject():
    listed = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert listed[-1]["pip"] == DEPENDENCIES


def test_every_dependency_is_pinned_within_its_range():
    text = (ROOT / "constraints.txt").read_text()
    pins = {canonicalize_name(name): pin for name, pin in re.findall(r"^(\S+)==(\S+)", text, re.M)}
    for needed in map(Requirement, DEPENDENCIES):
        assert pins[canonicalize_name(needed.name)] in needed.specifier
    assert "://" not in text


def test_links_in_the_docs_lead_somewhere():
    for page in ROOT / "README.md", ROOT / "config/README.md", *ROOT.glob("docs/*.md"):
        for link in re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text()):
            assert (page.parent / link).exists(), f"{page.name}: {link}"

"""The manual as a site. These tests need the tools that `make docs` installs."""

import re
import shutil
import subprocess

import pytest
from playwright.sync_api import expect, sync_playwright
from support import ROOT

import ddflp_core

MKDOCS = ROOT / "build/docs-venv/bin/mkdocs"
BROWSER = shutil.which("chromium")
FLAGS = "--disable-quic --disable-background-networking --disable-component-update --disable-sync"

pytestmark = pytest.mark.skipif(not MKDOCS.exists(), reason="needs `make docs`")


def build(root, site):
    command = [MKDOCS, "build", "--site-dir", site]
    return subprocess.run(command, cwd=root, capture_output=True, text=True)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    done = build(ROOT, folder)
    assert done.returncode == 0, done.stderr
    return folder


def test_a_broken_link_or_anchor_fails_the_build(tmp_path):
    ignore = shutil.ignore_patterns(".git", ".venv", "build", "node_modules", "*.so", ".*_cache")
    for name in "docs", "config", "examples", "profiles", "ddflp_core", ".mkdocs":
        shutil.copytree(ROOT / name, tmp_path / name, ignore=ignore)
    for name in "mkdocs.yml", "README.md", "LICENSE", "CITATION.cff":
        shutil.copy(ROOT / name, tmp_path)
    links = "nowhere.md", "model.md#nowhere", "../examples/nowhere.csv", "../examples/nowhere"
    with (tmp_path / "docs/glossary.md").open("a") as page:
        page.writelines(f"\n[broken]({link})\n" for link in links)
    done = build(tmp_path, tmp_path / "site")
    assert done.returncode != 0
    assert [link for link in links if not re.search(f"WARNING.*'{link}'", done.stderr)] == []


def test_the_reference_has_the_public_names_and_no_others(site):
    entries = re.findall(
        r'<h\d id="ddflp_core\.([\w.]+)"', (site / "docs/reference.html").read_text()
    )
    assert sorted(name for name in entries if "." not in name) == sorted(ddflp_core.__all__)
    members = [name.split(".")[1] for name in entries if "." in name]
    assert "flow_matrices" in members
    assert [
        m for m in members if not re.search(f"`{m}[`(]", (ROOT / "docs/python.md").read_text())
    ] == []


def test_no_page_names_a_resource_on_another_host(site):
    outside = r'<(?:script|link|img|iframe)\b[^>]*(?:src|href)="(?:https?:)?//'
    assert [page for page in site.rglob("*.html") if re.search(outside, page.read_text())] == []


@pytest.mark.skipif(not BROWSER, reason="needs Chromium")
def test_search_and_links_to_examples_work_from_disk(site):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=BROWSER, args=FLAGS.split())
        page, outside = browser.new_context(offline=True).new_page(), []
        page.on("request", lambda sent: sent.url.startswith("http") and outside.append(sent.url))
        page.goto((site / "index.html").as_uri())
        page.get_by_role("textbox", name="Search").press_sequentially("shortest queue")
        page.locator('.md-search-result__link[href*="own_ideas"]').first.click()
        page.locator('article a[href$="shortest_queue.py.html"]').first.click()
        expect(page.locator(".md-content")).to_contain_text("def choose")
    assert outside == []

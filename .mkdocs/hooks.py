"""Makes the site from the repository as it stands, so that one link serves there and on GitHub."""

import json
import os
import re
import runpy
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import quote, unquote

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files, InclusionLevel
from mkdocs.structure.pages import Page

ROOT = Path(__file__).resolve().parents[1]
PAGES_OUTSIDE_DOCS = "README.md", "config/README.md"
LINK = re.compile(r"\]\(([^)#\s]+)")
PICTURES = {".png", ".jpg", ".svg", ".pdf"}
LANGUAGES = {".py": "python", ".yaml": "yaml", ".yml": "yaml", ".cff": "yaml", ".json": "json"}

REFERENCE_MARK = "<!-- The entries are generated here. -->"
# The other members of these classes are internal; see docs/python.md.
MEMBERS = {
    "Plant": ["periods", "department_names", "flow_matrices", "distance_matrix", "to_dict"],
    "Plan": ["to_dict"],
}

SEARCH_FROM_DISK = "assets/search-from-disk.js"
# A page that is opened from disk may not start a worker from a file, but may from a string.
WORKER_FROM_STRING = """\
if (location.protocol === "file:") {
  window.Worker = class extends Worker {
    constructor() {
      super(URL.createObjectURL(new Blob([%s], { type: "text/javascript" })));
    }
  };
}
"""


class Listing(File):
    """A page that shows a file or a folder of the repository, and takes the links to it."""

    def __init__(self, path: Path, config: MkDocsConfig) -> None:
        uri = path.relative_to(ROOT).as_posix()
        super().__init__(uri, None, config.site_dir, False, dest_uri=f"{uri}.html")
        self.content_string = f"---\nsearch: {{exclude: true}}\n---\n# `{uri}`\n\n{shown(path)}\n"

    def is_documentation_page(self) -> bool:
        return True


def entries(folder: Path) -> list[Path]:
    return sorted(path for path in folder.iterdir() if not path.name.startswith((".", "__")))


def shown(path: Path) -> str:
    """Returns the Markdown for a folder's entries, or for a file's text."""
    if path.is_dir():
        return "\n".join(f"- [`{e.name}`]({quote(f'{path.name}/{e.name}')})" for e in entries(path))
    text = path.read_text(encoding="utf-8-sig").rstrip()
    return f"``````{LANGUAGES.get(path.suffix, 'text')}\n{text}\n``````"


def is_text(path: Path) -> bool:
    try:
        return path.suffix not in PICTURES and "\0" not in path.read_text(encoding="utf-8")
    except UnicodeDecodeError:
        return False


def linked(page: Path) -> Iterator[Path]:
    """Yields what the page links to in the repository. MkDocs reports the links that are left."""
    for link in LINK.findall(page.read_text(encoding="utf-8")):
        path = Path(os.path.normpath(page.parent / unquote(link)))
        if ROOT in path.parents and path.exists():
            yield from with_contents(path)


def with_contents(path: Path) -> Iterator[Path]:
    yield path
    for entry in entries(path) if path.is_dir() else []:
        yield from with_contents(entry)


def plain_file(path: Path, config: MkDocsConfig) -> File:
    uri = path.relative_to(ROOT).as_posix()
    return File(uri, str(ROOT), config.site_dir, config.use_directory_urls)


def attachment(path: Path, config: MkDocsConfig) -> File:
    """Returns the site's file for something that is linked to, and has no place in the menu."""
    is_listed = path.is_dir() or (path.suffix != ".md" and is_text(path))
    file = Listing(path, config) if is_listed else plain_file(path, config)
    file.inclusion = InclusionLevel.NOT_IN_NAV
    return file


def on_config(config: MkDocsConfig) -> None:
    """Replaces the script that the offline plugin would load from another host."""
    config.extra["polyfills"] = [SEARCH_FROM_DISK]


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """Returns the theme's files, the pages and what they link to, at their paths from the root."""
    theme = [file for file in files if file.src_dir != config.docs_dir]
    pages = {*ROOT.glob("docs/**/*.md"), *map(ROOT.joinpath, PAGES_OUTSIDE_DOCS)}
    attached = {path for page in pages for path in linked(page)} - pages
    [worker] = (file for file in theme if re.search(r"workers/search\..*\.js$", file.src_uri))
    assets = {
        SEARCH_FROM_DISK: WORKER_FROM_STRING % json.dumps(worker.content_string),
        "assets/manual.css": Path(__file__).with_name("style.css").read_text(encoding="utf-8"),
    }
    generated = [File.generated(config, uri, content=text) for uri, text in assets.items()]
    own = [plain_file(path, config) for path in sorted(pages)]
    own += [attachment(path, config) for path in sorted(attached)]
    return Files([*theme, *generated, *own])


def reference_entry(name: str) -> str:
    options = {"members": MEMBERS.get(name, []), "show_if_no_docstring": True}
    options |= {"show_docstring_attributes": False, "show_labels": False}
    return f"::: ddflp_core.{name}\n    options: {json.dumps(options)}\n"


def on_page_markdown(markdown: str, page: Page, config: MkDocsConfig, files: Files) -> str:
    """Fills the reference with the public names: the functions first, and then the classes."""
    if REFERENCE_MARK not in markdown:
        return markdown
    names = runpy.run_path(str(ROOT / "ddflp_core/__init__.py"))["__all__"]
    names = sorted(names, key=lambda name: name[0].isupper())
    return markdown.replace(REFERENCE_MARK, "\n".join(map(reference_entry, names)))

# `make docs` builds the manual into build/site. Paths in `nav` are from the repository's root.
site_name: ddflp
site_description: Where a factory's machines should stand as demand shifts
site_dir: build/site
hooks: [.mkdocs/hooks.py]
watch: [README.md, config, ddflp_core, examples]

strict: true
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Home: README.md
  - For the planner:
      - Tutorial: docs/tutorial.md
      - Plant files: docs/plants.md
      - Halls: docs/halls.md
      - Purchases and payback: docs/business_case.md
      - Closeness ratings: docs/closeness.md
      - CAD drawings: docs/drawings.md
      - Tables: docs/tables.md
      - The page and CAD: docs/page.md
      - From Python: docs/python.md
  - For the researcher:
      - The workflow: docs/workflow.md
      - Configuration: config/README.md
      - Your own method, rule and plants: docs/own_ideas.md
      - Figures and tables for a paper: docs/paper.md
      - Clusters: docs/cluster.md
      - Results: docs/results.md
  - Reference:
      - Glossary: docs/glossary.md
      - The model: docs/model.md
      - Search methods: docs/methods.md
      - Benchmarks: docs/benchmarks.md
      - Plan and result files: docs/formats.md
      - Python reference: docs/reference.md
      - Development: docs/development.md

theme:
  name: material
  font: false  # the reader's own, so that no page loads anything from another host
  icon: {logo: material/factory}
  palette: {primary: blue grey, accent: blue}
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight]
extra_css: [assets/manual.css]

plugins:
  - search
  - offline  # links and search work when the site is opened from disk
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            allow_inspection: false  # it reads the source, so the package need not be built
            docstring_options: {returns_multiple_items: false}
            docstring_section_style: list
            members_order: source
            separate_signature: true
            show_root_full_path: false
            show_root_heading: true
            show_source: false

markdown_extensions:
  - pymdownx.highlight: {pygments_lang_class: true}
  - pymdownx.superfences
  - toc: {permalink: true}

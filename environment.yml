# After creating it, run: pip install -c constraints.txt PATH_TO_DDFLP
name: ddflp
channels: [conda-forge]
dependencies:
  - python>=3.11,<3.14  # Snakemake needs immutables, whose pinned version has no wheel for 3.14
  - c-compiler
  - make
  - pip
  - pip:
      - cython>=3.3
      - ezdxf>=1.3
      - highspy>=1.11
      - jinja2>=3.1
      - matplotlib>=3.10
      - numpy>=2.2
      - openpyxl>=3.1
      - pandas>=2.3
      - polars[rtcompat]>=1.35  # the extra runs on processors without AVX2
      - pulp>=3.3.1,<3.4  # PuLP 4 drops the CBC binary, and Snakemake has the same cap
      - pyarrow>=21
      - pydantic>=2.11
      - python-calamine>=0.6
      - pyyaml>=6
      - salabim>=25
      - scipy>=1.15
      - seaborn>=0.13.2
      - setuptools>=77
      - shapely>=2.1
      - snakemake-executor-plugin-slurm>=2.8
      - snakemake[reports]>=9.27.2,<9.28  # study/runtime/snakemake_internals.py is tested on this
      - statsmodels>=0.14.5
      - tqdm>=4.66
      - xlrd>=2

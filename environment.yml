# After creating it, run: pip install -c constraints.txt PATH_TO_DDFLP
name: ddflp
channels: [conda-forge]
dependencies:
  - python>=3.11,<3.14  # for which constraints.txt has wheels
  - c-compiler
  - make
  - pip
  - pip:
      - cython>=3.1
      - ezdxf>=1.3
      - highspy>=1.11
      - jinja2>=3.1
      - matplotlib>=3.10
      - numpy>=2.2
      - openpyxl>=3.1
      - pandas>=2.3
      - polars>=1.35
      - pulp>=3.3.1,<3.4
      - pyarrow>=21
      - pydantic>=2.11
      - python-calamine>=0.6
      - pyyaml>=6
      - salabim>=25
      - scipy>=1.15
      - seaborn>=0.13.2
      - setuptools>=77
      - snakemake-executor-plugin-slurm>=2.8
      - snakemake[reports]>=9.27,<10
      - tqdm>=4.66
      - xlrd>=2

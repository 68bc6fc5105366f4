# For Bioconda. It builds from this clone; to submit it, see "Publishing" in CONTRIBUTING.md.
{% set version = "0.1.0" %}

package:
  name: gls-airr
  version: {{ version }}

source:
  path: ..

build:
  number: 0
  noarch: python
  script: {{ PYTHON }} -m pip install . --no-deps --no-build-isolation --no-cache-dir -vvv
  entry_points:
    - gls-airr = gls_airr_tools.main:main
    - assign-genes = gls_airr_tools.assign_genes:main
    - prune-reference = gls_airr_tools.prune_reference:main
    - collapse-clones = gls_airr_tools.collapse_clones:main
    - build-bins = gls_airr_tools.build_bins:main
    - call-alleles = gls_airr_tools.call_alleles:main
    - remove-templates = gls_airr_tools.remove_templates:main
    - cluster-alleles = gls_airr_tools.cluster_alleles:main
    - refine-genotype = gls_airr_tools.refine_genotype:main
    - infer-haplotype = gls_airr_tools.infer_haplotype:main
    - report-genotype = gls_airr_tools.report_genotype:main
    - compare-sets = gls_airr_tools.compare_sets:main
    - simulate-repertoire = gls_airr_tools.simulate_repertoire:main
    - split-reads = gls_airr_tools.split_reads:main
    - join-pairs = gls_airr_tools.join_pairs:main
    - learn-profile = gls_airr_tools.learn_profile:main
    - infer-cohort = gls_airr_tools.infer_cohort:main
    - summarise-cohort = gls_airr_tools.summarise_cohort:main
    - infer-germline = gls_airr_tools.infer_germline:main
  run_exports:
    - {{ pin_subpackage("gls-airr", max_pin="x.x") }}

requirements:
  host:
    - pip
    - python >=3.11
    - setuptools >=77
  run:
    - python >=3.11
    - airr >=2.0,<3
    - biopython >=1.83
    - python-isal >=1.6
    - jinja2 >=3.1
    - matplotlib-base >=3.8.4
    - numpy >=2.0
    - openpyxl >=3.1
    - pandas >=2.2.2
    - pyyaml >=6.0.1
    - reportlab >=4.2
    - scipy >=1.13
    - threadpoolctl >=3.5
    - zstandard >=0.22

test:
  imports:
    - gls_airr
  commands:
    - simulate-repertoire --preset sparse --reads 1000 --out-dir simulated
    - infer-germline simulated/reads.fasta.gz --out-dir results
    - grep IGHV results/v_alleles.fasta

about:
  summary: Find the germline V alleles, known and novel, in a B cell receptor repertoire
  license: MIT AND CC0-1.0 AND CC-BY-4.0
  license_file:
    - LICENSE
    - gls_airr/reference/bundled/CREDIT.txt

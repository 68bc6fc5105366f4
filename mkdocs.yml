site_name: gls-airr
strict: true
theme: readthedocs
# Pages then open from the disk, with no server.
use_directory_urls: false
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - Start here:
      - index.md
      - walkthrough.md
      - report.md
      - troubleshooting.md
      - biology.md
      - glossary.md
  - Guides:
      - galaxy.md
      - pairs.md
      - cohorts.md
      - haplotypes.md
      - library-faults.md
      - profiles.md
      - new-species.md
      - exports.md
      - comparing-sets.md
      - simulation.md
      - python.md
      - container.md
      - galaxy-admin.md
  - Reference:
      - commands.md
      - inputs.md
      - files.md
      - references.md
      - platforms.md
      - changelog.md
  - Method:
      - method.md
      - model.md
      - validation.md
      - performance.md
  - Contributing:
      - architecture.md

site_name: gls-airr
strict: true
theme:
  name: readthedocs
  # It would be fetched from the internet.
  highlightjs: false
  navigation_depth: 2
extra_css: [manual.css]
hooks: [scripts/site_hooks.py]
# Pages then open from the disk, with no server. The search plugin would need one.
use_directory_urls: false
plugins: []
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - Start here:
      - Overview: index.md
      - Walk-through: walkthrough.md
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
      - step-by-step.md
      - python.md
  - Reference:
      - commands.md
      - inputs.md
      - files.md
      - references.md
      - platforms.md
      - container.md
      - galaxy-admin.md
      - changelog.md
  - Method:
      - method.md
      - model.md
      - further-methods.md
      - validation.md
      - measurements.md
      - performance.md
  - Contributing:
      - contributing.md
      - architecture.md

class: GalaxyWorkflow
label: "gls-airr: a cohort"
doc: >-
  Infers the germline alleles of each subject as a job of its own, then shows who carries which
  allele, and which novel alleles recur.
license: MIT
creator:
  - class: Organization
    name: The gls-airr developers
tags: [AIRR, immunogenetics]

inputs:
  Subjects:
    type: collection
    collection_type: list
    doc: One file of reads for each subject, named after the subject.
    position: {left: 0, top: 0}
  Species:
    type: string
    doc: Chooses the bundled set of germline alleles.
    default: human
    restrictOnConnections: true
    position: {left: 0, top: 200}
  Reference:
    type: data
    doc: Your own germline alleles, as FASTA or AIRR JSON. Leave empty for the bundled set.
    format: [fasta, fasta.gz, json]
    optional: true
    position: {left: 0, top: 330}

outputs:
  V alleles: {outputSource: Infer germline/v_alleles}
  Genotypes: {outputSource: Infer germline/genotype}
  Reports as PDF: {outputSource: Infer germline/report_pdf}
  Reports as web pages: {outputSource: Infer germline/report_html}
  AIRR GenotypeSets: {outputSource: Infer germline/airr_genotype}
  AIRR GermlineSets: {outputSource: Infer germline/airr_germline_set}
  OGRDB genotypes: {outputSource: Infer germline/ogrdb_genotype}
  Alleles by subject: {outputSource: Compare sets/presence}
  Heat map: {outputSource: Compare sets/heat_map}
  Recurring novel alleles: {outputSource: Compare sets/recurring_novel}
  Summary: {outputSource: Compare sets/summary}
  Tree: {outputSource: Compare sets/tree}

steps:
  Infer germline:
    doc: Runs once for each subject.
    tool_id: gls_airr_infer_germline
    tool_version: 0.1.0+galaxy0
    position: {left: 320, top: 0}
    state:
      input: {kind: single, reads: {$link: Subjects}}
      species: {$link: Species}
      reference: {source: history, files: {$link: Reference}}
      extras: [airr, ogrdb]
    out:
      v_alleles: {rename: V alleles}
      genotype: {rename: Genotypes}
      report_pdf: {rename: Reports as PDF}
      report_html: {rename: Reports as web pages}
      airr_genotype: {rename: AIRR GenotypeSets}
      airr_germline_set: {rename: AIRR GermlineSets}
      ogrdb_genotype: {rename: OGRDB genotypes}

  Compare sets:
    doc: Compares all the subjects.
    tool_id: gls_airr_compare_sets
    tool_version: 0.1.0+galaxy0
    position: {left: 640, top: 120}
    state:
      sets: {$link: Infer germline/v_alleles}
      species: {$link: Species}
      reference: {source: history, files: {$link: Reference}}
    out:
      presence: {rename: Alleles by subject}
      heat_map: {rename: Heat map}
      recurring_novel: {rename: Recurring novel alleles}
      summary: {rename: Summary}
      tree: {rename: Tree}

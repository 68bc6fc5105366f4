class: GalaxyWorkflow
label: "gls-airr: simulate, infer and compare"
doc: >-
  Simulates a subject with novel alleles, infers their V alleles from the reads alone, and scores
  the result against the truth. It needs no data.
license: MIT
creator:
  - class: Organization
    name: The gls-airr developers
tags: [AIRR, immunogenetics]

inputs:
  Species:
    type: string
    doc: Chooses the bundled set of germline alleles.
    default: human
    restrictOnConnections: true
    position: {left: 0, top: 0}
  Number of reads:
    type: int
    doc: The size of the simulated sample.
    default: 20000
    position: {left: 0, top: 130}
  Number of V genes:
    type: int
    doc: A person has about 42 IGHV genes.
    default: 42
    position: {left: 0, top: 260}
  Seed:
    type: int
    doc: Another number gives another subject.
    default: 1
    position: {left: 0, top: 390}

outputs:
  True V alleles: {outputSource: Simulate repertoire/truth_v}
  Inferred V alleles: {outputSource: Infer germline/v_alleles}
  Report as PDF: {outputSource: Infer germline/report_pdf}
  Score: {outputSource: Compare sets/summary}
  Alleles: {outputSource: Compare sets/alleles}
  Tree: {outputSource: Compare sets/tree}
  Mean naive distance: {outputSource: Compare sets/naive_summary}

steps:
  Simulate repertoire:
    doc: Makes reads from known alleles.
    tool_id: gls_airr_simulate_repertoire
    tool_version: 0.1.0+galaxy0
    position: {left: 300, top: 100}
    state:
      preset: low-shm
      species: {$link: Species}
      sample: {reads: {$link: Number of reads}, seed: {$link: Seed}}
      known_alleles: {v_genes: {$link: Number of V genes}}
    out:
      truth_v: {rename: True V alleles}

  Infer germline:
    doc: Finds the alleles from the reads alone.
    tool_id: gls_airr_infer_germline
    tool_version: 0.1.0+galaxy0
    position: {left: 600, top: 0}
    state:
      input: {kind: single, reads: {$link: Simulate repertoire/simulated_reads}}
      species: {$link: Species}
      sample_name: simulated
      extras: [rearrangements]
    out:
      v_alleles: {rename: Inferred V alleles}
      report_pdf: {rename: Report as PDF}

  Compare sets:
    doc: Counts the missing, spurious and correct alleles.
    tool_id: gls_airr_compare_sets
    tool_version: 0.1.0+galaxy0
    position: {left: 900, top: 100}
    state:
      sets: {$link: Infer germline/v_alleles}
      truth: {$link: Simulate repertoire/truth_v}
      species: {$link: Species}
      naive:
        wanted: "yes"
        true_table: {$link: Simulate repertoire/truth_table}
        inferred_table: {$link: Infer germline/rearrangements}
      extras: [newick]
    out:
      summary: {rename: Score}
      alleles: {rename: Alleles}
      tree: {rename: Tree}
      naive_summary: {rename: Mean naive distance}

# make galaxy-options resets each value in a section, unless it is linked to an input.
class: GalaxyWorkflow
label: 'gls-airr: simulate, infer and compare'
doc: Simulates a subject with novel alleles, infers their V alleles from the reads alone, and
  scores the result against the truth. It needs no data.
license: MIT
creator:
- {class: Organization, name: The gls-airr developers}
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
    position: {left: 0, top: 390}
  Seed:
    type: int
    doc: Another number gives another subject.
    default: 1
    position: {left: 0, top: 260}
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
      reference: {source: history, files: null}
      sample:
        reads: {$link: Number of reads}
        seed: {$link: Seed}
        loci: IGH
      known_alleles:
        v_genes: {$link: Number of V genes}
        d_genes: 22
        j_genes: 6
        v_alleles_per_gene: null
        d_alleles_per_gene: 1.1
        j_alleles_per_gene: 1.0
        v_names: ''
        min_prevalence_ratio: null
      novel_alleles: {novel_snps: null, snp_positions: 1-309, novel_indels: none, novel_j_snps: none,
        templates: null, same_template: false, novel_ratio: null, novel_seed: -1, novel_carriage: 1.0,
        required_clones: 5}
      somatic_hypermutation: {mutation_rate: null, load_spread: null, naive_share: 0.0, hot_spots: 1.0,
        transition_bias: 2.2, site_spread: 0.75, tandem_share: 0.04, indel_rate: 0.002, selected_sites: 3,
        selected_plateau: 0.45}
      clones: {clone_size: 1.0, tree_balance: 0.5, trunk_share: 0.5, huge_clones: 0, huge_clone_share: 0.3}
      library_and_sequencing: {sequencing_error: 0.0, chimera_share: 0.0, primer_length: 0,
        overlap_error: 0.0, overlap_position: 220, cut_5prime: 0, cut_3prime: 0, cut_spread: 1.0,
        leader_length: 0, constant_length: 0}
      extras: [table]
    out:
      truth_v: {rename: True V alleles}
  Infer germline:
    doc: Finds the alleles from the reads alone.
    tool_id: gls_airr_infer_germline
    tool_version: 0.1.0+galaxy0
    position: {left: 600, top: 0}
    state:
      input:
        kind: single
        reads: {$link: Simulate repertoire/simulated_reads}
      species: {$link: Species}
      reference: {source: history, files: null}
      sample_name: simulated
      cluster: false
      no_refine: false
      filters: {subject: '', mask_5prime: 0, productive_only: false}
      thresholds:
        refinement: {min_known_confidence: 0.5, min_novel_confidence: 0.95, min_known_clones: 1,
          min_novel_clones: 8}
        prune: {group_snps: 6, single_linkage: false, min_prevalence: 0.0005}
        clones: {junction_distance: 0.15}
        bins: {excluded_fraction: 0.01, max_mutations: 17}
        calls: {max_snps: 8, window: 10, centred_window: false, min_total: 150, min_mutated: 30,
          min_mutated_in_bin: 7, min_one_piece_error: 1.95, max_two_piece_error: 4.5, waiver_ratio: 4.25,
          min_ratio: 2.25, min_mean_ratio: 2.75, intercept_sigmas: 1.5, jump_sigmas_one: 2.25,
          jump_sigmas_few: 2.5, jump_sigmas_many: 3.5, jump_slope_factor: 2.5, compatible_sigmas: 4.5,
          compare_totals: false}
        templates: {absent_intercept: 1.1, intercept_tolerance: 0.12, absent_slope: -0.01, slope_tolerance: 0.015}
        clusters: {min_cluster_size: 15, max_j_mutations: 2, radius_factor: 2.0}
      extras: [rearrangements]
    out:
      v_alleles: {rename: Inferred V alleles}
      report_pdf: {rename: Report as PDF}
  Compare sets:
    doc: Counts the missing, spurious and correct alleles.
    tool_id: gls_airr_compare_sets
    tool_version: 0.1.0+galaxy0
    position: {left: 940, top: 360}
    state:
      sets: {$link: Infer germline/v_alleles}
      truth: {$link: Simulate repertoire/truth_v}
      species: {$link: Species}
      reference: {source: history, files: null}
      naive:
        wanted: 'yes'
        true_table: {$link: Simulate repertoire/truth_table}
        inferred_table: {$link: Infer germline/rearrangements}
      thresholds: {ignore_5prime: 0, ignore_3prime: 0}
      extras: [newick]
    out:
      summary: {rename: Score}
      alleles: {rename: Alleles}
      tree: {rename: Tree}
      naive_summary: {rename: Mean naive distance}

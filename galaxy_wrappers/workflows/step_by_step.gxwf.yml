# make galaxy-options resets each value in a section, unless it is linked to an input.
class: GalaxyWorkflow
label: 'gls-airr: the method, step by step'
doc: Finds one subject's germline V alleles with one tool for each step. It gives both the set
  of the published method and the final, refined set, with a report and the haplotype.
license: MIT
creator:
- {class: Organization, name: The gls-airr developers}
tags: [AIRR, immunogenetics]
inputs:
  Reads:
    type: data
    doc: One subject's reads, as FASTA, FASTQ or an AIRR table.
    format: [fasta, fasta.gz, fasta.bz2, fastq, fastq.gz, fastq.bz2, tsv, tabular, tabular.gz,
      csv, gz, xlsx, json, sam, genbank, genbank.gz, embl, zip, tar, tar.gz, tar.bz2, tgz, directory]
    position: {left: 0, top: 240}
  Species:
    type: string
    doc: Chooses the bundled set of germline alleles.
    default: human
    restrictOnConnections: true
    position: {left: 0, top: 900}
  Reference:
    type: data
    doc: Your own germline alleles, as FASTA or AIRR JSON. Leave empty for the bundled set.
    format: [fasta, fasta.gz, json]
    optional: true
    position: {left: 0, top: 1020}
  Sample name:
    type: string
    doc: For the report.
    default: sample
    position: {left: 2440, top: 1320}
outputs:
  V alleles of the published method: {outputSource: Remove templates/v_alleles}
  V alleles: {outputSource: Refine genotype/v_alleles}
  Gapped V alleles: {outputSource: Refine genotype/v_alleles_gapped}
  D alleles: {outputSource: Refine genotype/d_alleles}
  J alleles: {outputSource: Refine genotype/j_alleles}
  Genotype: {outputSource: Refine genotype/genotype}
  Candidates turned down: {outputSource: Refine genotype/candidates}
  Rearrangements: {outputSource: Assign personal alleles/rearrangements}
  Haplotype: {outputSource: Infer haplotype/haplotype}
  Haplotype as PDF: {outputSource: Infer haplotype/haplotype_pdf}
  Report as PDF: {outputSource: Report genotype/report_pdf}
  Report as web page: {outputSource: Report genotype/report_html}
  AIRR GenotypeSet: {outputSource: Report genotype/airr_genotype}
  AIRR GermlineSet: {outputSource: Report genotype/airr_germline_set}
  OGRDB genotype: {outputSource: Report genotype/ogrdb_genotype}
steps:
  Assign genes:
    doc: Annotates the reads with the whole reference.
    tool_id: gls_airr_assign_genes
    tool_version: 0.1.0+galaxy0
    position: {left: 320, top: 0}
    state:
      input:
        kind: single
        reads: {$link: Reads}
      species: {$link: Species}
      reference:
        source: history
        files: {$link: Reference}
      layouts: []
  Prune reference:
    doc: Keeps the alleles that the reads surely hold.
    tool_id: gls_airr_prune_reference
    tool_version: 0.1.0+galaxy0
    position: {left: 580, top: 0}
    state:
      input:
        kind: single
        reads: {$link: Assign genes/rearrangements}
      species: {$link: Species}
      reference:
        source: history
        files: {$link: Reference}
      filters:
        subject: ''
        mask_5prime: 0
        productive_only: false
        masks: []
      thresholds: {group_snps: 6, single_linkage: false, min_prevalence: 0.0005}
  Collapse clones:
    doc: Keeps the reads whose mutations are independent.
    tool_id: gls_airr_collapse_clones
    tool_version: 0.1.0+galaxy0
    position: {left: 840, top: 40}
    state:
      input:
        kind: single
        reads: {$link: Assign genes/rearrangements}
      v_set: {$link: Prune reference/v_alleles}
      species: {$link: Species}
      reference:
        source: history
        files: {$link: Reference}
      filters:
        subject: ''
        mask_5prime: 0
        productive_only: false
        masks: []
      thresholds: {junction_distance: 0.15}
  Build bins:
    doc: Counts mutations by position and mutation load.
    tool_id: gls_airr_build_bins
    tool_version: 0.1.0+galaxy0
    position: {left: 1100, top: 100}
    state:
      input:
        kind: single
        reads: {$link: Collapse clones/independent}
      v_set: {$link: Prune reference/v_alleles}
      species: {$link: Species}
      reference:
        source: history
        files: {$link: Reference}
      filters:
        subject: ''
        mask_5prime: 0
        productive_only: false
        masks: []
      thresholds: {excluded_fraction: 0.01, max_mutations: 17}
  Call alleles:
    doc: Adds the alleles that the bins reveal.
    tool_id: gls_airr_call_alleles
    tool_version: 0.1.0+galaxy0
    position: {left: 1360, top: 180}
    state:
      bins: {$link: Build bins/bins}
      v_set: {$link: Prune reference/v_alleles}
      species: {$link: Species}
      reference:
        source: history
        files: {$link: Reference}
      thresholds: {max_snps: 8, window: 10, centred_window: false, min_total: 150, min_mutated: 30,
        min_mutated_in_bin: 7, min_one_piece_error: 1.95, max_two_piece_error: 4.5, waiver_ratio: 4.25,
        min_ratio: 2.25, min_mean_ratio: 2.75, intercept_sigmas: 1.5, jump_sigmas_one: 2.25,
        jump_sigmas_few: 2.5, jump_sigmas_many: 3.5, jump_slope_factor: 2.5, compatible_sigmas: 4.5,
        compare_totals: false}
  Remove templates:
    doc: Drops the alleles that only stood in for a new one.
    tool_id: gls_airr_remove_templates
    tool_version: 0.1.0+galaxy0
    position: {left: 1620, top: 280}
    state:
      calls: {$link: Call alleles/calls}
      v_set: {$link: Call alleles/v_alleles}
      species: {$link: Species}
      reference:
        source: history
        files: {$link: Reference}
      thresholds: {absent_intercept: 1.1, intercept_tolerance: 0.12, absent_slope: -0.01, slope_tolerance: 0.015}
    out:
      v_alleles: {rename: V alleles of the published method}
  Cluster alleles:
    doc: Adds alleles with indels or far from the reference.
    tool_id: gls_airr_cluster_alleles
    tool_version: 0.1.0+galaxy0
    position: {left: 1880, top: 400}
    state:
      input:
        kind: single
        reads: {$link: Assign genes/rearrangements}
      v_set: {$link: Remove templates/v_alleles}
      species: {$link: Species}
      reference:
        source: history
        files: {$link: Reference}
      filters:
        subject: ''
        mask_5prime: 0
        productive_only: false
        masks: []
      thresholds:
        clusters: {min_cluster_size: 15, max_j_mutations: 2, radius_factor: 2.0}
        clones: {junction_distance: 0.15}
  Refine genotype:
    doc: Weighs every allele on all clones.
    tool_id: gls_airr_refine_genotype
    tool_version: 0.1.0+galaxy0
    position: {left: 2140, top: 540}
    state:
      input:
        kind: single
        reads: {$link: Assign genes/rearrangements}
      v_set: {$link: Cluster alleles/v_alleles}
      species: {$link: Species}
      reference:
        source: history
        files: {$link: Reference}
      extras: [gapped, d, j, summary]
      filters:
        subject: ''
        mask_5prime: 0
        productive_only: false
        masks: []
      catalogues: []
      profiles: []
      thresholds:
        refinement: {min_known_confidence: 0.5, min_novel_confidence: 0.95, min_known_clones: 1,
          min_novel_clones: 8}
        clones: {junction_distance: 0.15}
    out:
      v_alleles: {rename: V alleles}
      v_alleles_gapped: {rename: Gapped V alleles}
      d_alleles: {rename: D alleles}
      j_alleles: {rename: J alleles}
      genotype: {rename: Genotype}
      candidates: {rename: Candidates turned down}
  Assign personal alleles:
    doc: Annotates the reads with the personal set.
    tool_id: gls_airr_assign_genes
    tool_version: 0.1.0+galaxy0
    position: {left: 2440, top: 1060}
    state:
      input:
        kind: single
        reads: {$link: Reads}
      species: {$link: Species}
      reference:
        source: history
        files:
        - {$link: Refine genotype/v_alleles}
        - {$link: Refine genotype/d_alleles}
        - {$link: Refine genotype/j_alleles}
      layouts: []
    out:
      rearrangements: {rename: Rearrangements}
  Report genotype:
    doc: Shows the evidence, and writes the exports.
    tool_id: gls_airr_report_genotype
    tool_version: 0.1.0+galaxy0
    position: {left: 2740, top: 700}
    state:
      input:
        kind: single
        reads: {$link: Assign personal alleles/rearrangements}
      genotype: {$link: Refine genotype/genotype}
      candidates: {$link: Refine genotype/candidates}
      summary: {$link: Refine genotype/summary}
      species: {$link: Species}
      reference:
        source: history
        files: {$link: Reference}
      sample_name: {$link: Sample name}
      extras: [airr, ogrdb]
      filters:
        subject: ''
        mask_5prime: 0
        productive_only: false
        masks: []
      organisms: []
    out:
      report_pdf: {rename: Report as PDF}
      report_html: {rename: Report as web page}
      airr_genotype: {rename: AIRR GenotypeSet}
      airr_germline_set: {rename: AIRR GermlineSet}
      ogrdb_genotype: {rename: OGRDB genotype}
  Infer haplotype:
    doc: Places the alleles on their chromosomes.
    tool_id: gls_airr_infer_haplotype
    tool_version: 0.1.0+galaxy0
    position: {left: 2740, top: 200}
    state:
      input:
        kind: single
        reads: {$link: Assign genes/rearrangements}
      genotype: {$link: Refine genotype/genotype}
      candidates: {$link: Refine genotype/candidates}
      species: {$link: Species}
      reference:
        source: history
        files: {$link: Reference}
      sample_name: {$link: Sample name}
      anchors: []
      filters:
        subject: ''
        mask_5prime: 0
        productive_only: false
        masks: []
      thresholds: {junction_distance: 0.15}
    out:
      haplotype: {rename: Haplotype}
      haplotype_pdf: {rename: Haplotype as PDF}

# make galaxy-options resets each value in a section, unless it is linked to an input.
class: GalaxyWorkflow
label: 'gls-airr: one large sample, in parts'
doc: Splits one sample, annotates the parts as separate jobs, and infers the alleles from them
  together. The set is the same as from one job.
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
    position: {left: 0, top: 0}
  Number of parts:
    type: int
    doc: Each part is annotated as a job of its own.
    default: 8
    position: {left: 0, top: 180}
  Species:
    type: string
    doc: Chooses the bundled set of germline alleles.
    default: human
    restrictOnConnections: true
    position: {left: 300, top: 300}
  Reference:
    type: data
    doc: Your own germline alleles, as FASTA or AIRR JSON. Leave empty for the bundled set.
    format: [fasta, fasta.gz, json]
    optional: true
    position: {left: 300, top: 430}
  Sample name:
    type: string
    doc: For the report.
    default: sample
    position: {left: 600, top: 560}
outputs:
  Annotated parts: {outputSource: Assign genes/rearrangements}
  V alleles: {outputSource: Infer germline/v_alleles}
  Gapped V alleles: {outputSource: Infer germline/v_alleles_gapped}
  J alleles: {outputSource: Infer germline/j_alleles}
  Genotype: {outputSource: Infer germline/genotype}
  Candidates turned down: {outputSource: Infer germline/candidates}
  Summary: {outputSource: Infer germline/summary}
  Report as PDF: {outputSource: Infer germline/report_pdf}
  Report as web page: {outputSource: Infer germline/report_html}
  AIRR GenotypeSet: {outputSource: Infer germline/airr_genotype}
  AIRR GermlineSet: {outputSource: Infer germline/airr_germline_set}
  OGRDB genotype: {outputSource: Infer germline/ogrdb_genotype}
steps:
  Split reads:
    doc: Cuts the sample into equal parts.
    tool_id: gls_airr_split_reads
    tool_version: 0.1.0+galaxy0
    position: {left: 300, top: 0}
    state:
      input:
        kind: single
        reads: {$link: Reads}
      parts: {$link: Number of parts}
      germlines: []
  Assign genes:
    doc: Runs once for each part.
    tool_id: gls_airr_assign_genes
    tool_version: 0.1.0+galaxy0
    position: {left: 600, top: 0}
    state:
      input:
        kind: single
        reads: {$link: Split reads/split}
      species: {$link: Species}
      reference:
        source: history
        files: {$link: Reference}
      layouts: []
    out:
      rearrangements: {rename: Annotated parts}
  Infer germline:
    doc: Uses all the parts together.
    tool_id: gls_airr_infer_germline
    tool_version: 0.1.0+galaxy0
    position: {left: 900, top: 0}
    state:
      input:
        kind: pooled
        reads: {$link: Assign genes/rearrangements}
      species: {$link: Species}
      reference:
        source: history
        files: {$link: Reference}
      sample_name: {$link: Sample name}
      extras: [gapped, j, summary, airr, ogrdb]
      layouts: []
      filters:
        subject: ''
        mask_5prime: 0
        productive_only: false
        masks: []
      catalogues: []
      organisms: []
      profiles: []
      cluster: false
      no_refine: false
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
    out:
      v_alleles: {rename: V alleles}
      v_alleles_gapped: {rename: Gapped V alleles}
      j_alleles: {rename: J alleles}
      genotype: {rename: Genotype}
      candidates: {rename: Candidates turned down}
      summary: {rename: Summary}
      report_pdf: {rename: Report as PDF}
      report_html: {rename: Report as web page}
      airr_genotype: {rename: AIRR GenotypeSet}
      airr_germline_set: {rename: AIRR GermlineSet}
      ogrdb_genotype: {rename: OGRDB genotype}

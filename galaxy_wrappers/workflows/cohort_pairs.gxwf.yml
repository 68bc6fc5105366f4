# make galaxy-options resets each value in a section, unless it is linked to an input.
class: GalaxyWorkflow
label: 'gls-airr: a cohort of paired reads'
doc: Joins the mates of each subject and infers their germline alleles, as jobs of their own,
  then checks the samples, and shows who carries which allele.
license: MIT
creator:
- {class: Organization, name: The gls-airr developers}
tags: [AIRR, immunogenetics]
inputs:
  Subjects:
    type: collection
    collection_type: list:paired
    doc: The R1 and R2 files of each subject, named after the subject.
    format: [fastq, fastq.gz, fastq.bz2]
    position: {left: 0, top: 0}
  Species:
    type: string
    doc: Chooses the bundled set of germline alleles.
    default: human
    restrictOnConnections: true
    position: {left: 0, top: 460}
  Reference:
    type: data
    doc: Your own germline alleles, as FASTA or AIRR JSON. Leave empty for the bundled set.
    format: [fasta, fasta.gz, json]
    optional: true
    position: {left: 0, top: 580}
outputs:
  Cohort report: {outputSource: Summarise cohort/report}
  Samples: {outputSource: Summarise cohort/samples}
  Table of subjects: {outputSource: Summarise cohort/subject_table}
  Alleles: {outputSource: Summarise cohort/alleles}
  Table for MultiQC: {outputSource: Summarise cohort/multiqc}
  AIRR GenotypeSets of the cohort: {outputSource: Summarise cohort/airr_genotypes}
  AIRR GermlineSet of the cohort: {outputSource: Summarise cohort/airr_germline_set}
  V alleles: {outputSource: Infer germline/v_alleles}
  Genotypes: {outputSource: Infer germline/genotype}
  Reports as PDF: {outputSource: Infer germline/report_pdf}
  Reports as web pages: {outputSource: Infer germline/report_html}
  AIRR GenotypeSets: {outputSource: Infer germline/airr_genotype}
  AIRR GermlineSets: {outputSource: Infer germline/airr_germline_set}
  OGRDB genotypes: {outputSource: Infer germline/ogrdb_genotype}
  Haplotypes: {outputSource: Infer germline/haplotype}
steps:
  Join pairs:
    doc: Runs once for each subject.
    tool_id: gls_airr_join_pairs
    tool_version: 0.1.0+galaxy0
    position: {left: 320, top: 0}
    state:
      input:
        kind: collection
        pair: {$link: Subjects}
      species: {$link: Species}
      reference:
        source: history
        files: {$link: Reference}
  Infer germline:
    doc: Runs once for each subject.
    tool_id: gls_airr_infer_germline
    tool_version: 0.1.0+galaxy0
    position: {left: 640, top: 0}
    state:
      input:
        kind: single
        reads: {$link: Join pairs/joined}
      species: {$link: Species}
      reference:
        source: history
        files: {$link: Reference}
      sample_name: ''
      extras: [summary, haplotype, airr, ogrdb]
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
      genotype: {rename: Genotypes}
      report_pdf: {rename: Reports as PDF}
      report_html: {rename: Reports as web pages}
      airr_genotype: {rename: AIRR GenotypeSets}
      airr_germline_set: {rename: AIRR GermlineSets}
      ogrdb_genotype: {rename: OGRDB genotypes}
      haplotype: {rename: Haplotypes}
  Summarise cohort:
    doc: Checks the samples, and writes one report.
    tool_id: gls_airr_summarise_cohort
    tool_version: 0.1.0+galaxy0
    position: {left: 960, top: 0}
    state:
      genotypes: {$link: Infer germline/genotype}
      summaries: {$link: Infer germline/summary}
      candidates: {$link: Infer germline/candidates}
      haplotypes: {$link: Infer germline/haplotype}
      pages: {$link: Infer germline/report_html}
      species: {$link: Species}
      reference:
        source: history
        files: {$link: Reference}
      cohort_name: ''
      extras: [airr, multiqc]
      organisms: []
      keep_flagged: false
    out:
      report: {rename: Cohort report}
      samples: {rename: Samples}
      subject_table: {rename: Table of subjects}
      alleles: {rename: Alleles}
      multiqc: {rename: Table for MultiQC}
      airr_genotypes: {rename: AIRR GenotypeSets of the cohort}
      airr_germline_set: {rename: AIRR GermlineSet of the cohort}

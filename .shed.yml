# A Tool Shed repository for each tool, and a suite that installs them all. They are listed here
# because planemo's automatic listing would search the whole clone and keep the wrappers' folder.
# Before publishing, set the owner and add the two URLs: see "Publishing" in CONTRIBUTING.md.
name: gls_airr
owner: gls_airr
description: Germline V alleles from B cell receptor repertoires
long_description: >-
  gls-airr finds the germline V alleles, known and novel, that one individual carries, from their
  B cell receptor repertoire. Its tools exchange AIRR TSV and FASTA files.
categories: [Sequence Analysis, Variant Analysis]
type: unrestricted

suite:
  name: suite_gls_airr
  description: All the gls-airr tools, which find germline V alleles in B cell receptor repertoires
  type: repository_suite_definition

repositories:
  gls_airr_infer_germline:
    description: Infer germline finds a subject's V alleles, known and novel, in B cell receptor reads
    include:
      - {source: galaxy_wrappers/infer_germline.xml, strip_components: 1}
      - &shared
        strip_components: 1
        source:
          - galaxy_wrappers/macros.xml
          - galaxy_wrappers/options.xml
          - galaxy_wrappers/tool_data_table_conf.xml.*
          - galaxy_wrappers/tool-data/*
          - galaxy_wrappers/test-data/*
  gls_airr_infer_cohort:
    description: Infer cohort checks the samples of a study, and finds every subject's alleles
    include:
      - {source: galaxy_wrappers/infer_cohort.xml, strip_components: 1}
      - *shared
  gls_airr_summarise_cohort:
    description: Summarise cohort checks the samples and compares the subjects of finished results
    include:
      - {source: galaxy_wrappers/summarise_cohort.xml, strip_components: 1}
      - *shared
  gls_airr_assign_genes:
    description: Assign genes annotates B cell receptor reads with their V, D and J alleles
    include:
      - {source: galaxy_wrappers/assign_genes.xml, strip_components: 1}
      - *shared
  gls_airr_prune_reference:
    description: Prune reference keeps the fewest V alleles that the reads surely hold
    include:
      - {source: galaxy_wrappers/prune_reference.xml, strip_components: 1}
      - *shared
  gls_airr_collapse_clones:
    description: Collapse clones keeps the reads whose mutations are independent
    include:
      - {source: galaxy_wrappers/collapse_clones.xml, strip_components: 1}
      - *shared
  gls_airr_build_bins:
    description: Build bins counts mutations by position and mutation load
    include:
      - {source: galaxy_wrappers/build_bins.xml, strip_components: 1}
      - *shared
  gls_airr_call_alleles:
    description: Call alleles finds further V alleles in the mutation accumulation plots
    include:
      - {source: galaxy_wrappers/call_alleles.xml, strip_components: 1}
      - *shared
  gls_airr_remove_templates:
    description: Remove templates drops V alleles that only stood in for a new one
    include:
      - {source: galaxy_wrappers/remove_templates.xml, strip_components: 1}
      - *shared
  gls_airr_cluster_alleles:
    description: Cluster alleles finds V alleles with indels or far from the reference
    include:
      - {source: galaxy_wrappers/cluster_alleles.xml, strip_components: 1}
      - *shared
  gls_airr_refine_genotype:
    description: Refine genotype weighs every allele on all clones, and gives its confidence
    include:
      - {source: galaxy_wrappers/refine_genotype.xml, strip_components: 1}
      - *shared
  gls_airr_infer_haplotype:
    description: Infer haplotype places the alleles on their chromosomes, and finds deleted genes
    include:
      - {source: galaxy_wrappers/infer_haplotype.xml, strip_components: 1}
      - *shared
  gls_airr_report_genotype:
    description: Report genotype shows the evidence for each allele, and writes the standard exports
    include:
      - {source: galaxy_wrappers/report_genotype.xml, strip_components: 1}
      - *shared
  gls_airr_learn_profile:
    description: Learn profile of somatic hypermutation from several subjects
    include:
      - {source: galaxy_wrappers/learn_profile.xml, strip_components: 1}
      - *shared
  gls_airr_compare_sets:
    description: Compare sets of V alleles, between subjects or with the truth
    include:
      - {source: galaxy_wrappers/compare_sets.xml, strip_components: 1}
      - *shared
  gls_airr_simulate_repertoire:
    description: Simulate repertoire makes B cell receptor reads from known alleles
    include:
      - {source: galaxy_wrappers/simulate_repertoire.xml, strip_components: 1}
      - *shared
  gls_airr_split_reads:
    description: Split reads of one large sample, to be annotated as separate jobs
    include:
      - {source: galaxy_wrappers/split_reads.xml, strip_components: 1}
      - *shared
  gls_airr_join_pairs:
    description: Join pairs makes one read of each pair of mates, whether they overlap or not
    include:
      - {source: galaxy_wrappers/join_pairs.xml, strip_components: 1}
      - *shared

- doc: Two subjects share a novel allele and differ in a gene. Their names stay text.
  job:
    Species: human
    Subjects:
      class: Collection
      collection_type: list
      elements:
        - class: File
          identifier: Zoë's $HOME; 1*02
          path: ../../../galaxy_wrappers/test-data/subject_a.fasta.gz
          filetype: fasta.gz
        - class: File
          identifier: B
          path: ../../../galaxy_wrappers/test-data/subject_b.fasta.gz
          filetype: fasta.gz
  outputs:
    Alleles by subject:
      asserts:
        - {that: has_line, line: "allele\tZoë's $HOME; 1*02\tB"}
        - {that: has_line, line: "IGHV4-34*01_C120A_A234T\t1\t1"}
        - {that: has_line, line: "IGHV6-1*01\t1\t0"}
        - {that: has_line, line: "IGHV5-51*01\t0\t1"}
    Recurring novel alleles:
      asserts:
        - {that: has_text, text: IGHV4-34*01_C120A_A234T}
    Heat map:
      asserts:
        - {that: has_size, min: 1000}

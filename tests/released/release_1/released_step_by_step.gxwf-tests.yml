- doc: The single steps find the novel allele, and give the set that Infer germline gives.
  job:
    Reads: {class: File, path: ../../../galaxy_wrappers/test-data/subject_a.fasta.gz, filetype: fasta.gz}
    Species: human
    Sample name: Subject A
  outputs:
    V alleles of the published method:
      asserts:
        - {that: has_line, line: ">IGHV4-34*01_C120A_A234T"}
        - {that: has_line, line: ">IGHV4-34*01"}
    V alleles:
      path: ../../../galaxy_wrappers/test-data/v_alleles.fasta
    Rearrangements:
      decompress: true
      asserts:
        - {that: has_text, text: "IGH\tIGHV4-34*01_C120A_A234T\t"}
        - {that: has_n_lines, n: 1501}
    Report as web page:
      asserts:
        - {that: has_text, text: Subject A}
        - {that: has_text, text: A234T}

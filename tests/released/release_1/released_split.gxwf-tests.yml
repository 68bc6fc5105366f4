- doc: Three parts give the set that the test of Infer germline gets from one job.
  job:
    Reads: {class: File, path: ../../../galaxy_wrappers/test-data/subject_a.fasta.gz, filetype: fasta.gz}
    Number of parts: 3
    Species: human
    Sample name: Subject A
  outputs:
    Annotated parts:
      element_tests:
        part_003:
          decompress: true
          asserts:
            - {that: has_n_lines, n: 501}
    V alleles:
      path: ../../../galaxy_wrappers/test-data/v_alleles.fasta
    Summary:
      asserts:
        - {that: has_json_property_with_value, property: input, value: "1500"}

- doc: Two subjects' mates give the novel allele that they share. Their names stay text.
  job:
    Species: human
    Subjects:
      class: Collection
      collection_type: list:paired
      elements:
        - class: Collection
          type: paired
          identifier: Zoë's $HOME; 1*02
          elements:
            - {class: File, identifier: forward, path: ../test-data/subject_a_R1.fastq.gz, filetype: fastqsanger.gz}
            - {class: File, identifier: reverse, path: ../test-data/subject_a_R2.fastq.gz, filetype: fastqsanger.gz}
        - class: Collection
          type: paired
          identifier: B
          elements:
            - {class: File, identifier: forward, path: ../test-data/subject_b_R1.fastq.gz, filetype: fastqsanger.gz}
            - {class: File, identifier: reverse, path: ../test-data/subject_b_R2.fastq.gz, filetype: fastqsanger.gz}
  outputs:
    Alleles:
      asserts:
        - {that: has_text, text: "IGHV4-34*01_C120A_A234T\tIGHV4-34\tIGH\tV\tT\t2\t2\t1\t"}
        - {that: has_text, text: "\tZoë's $HOME; 1*02,B\t"}
        - {that: has_line_matching, expression: '[^\t]*(\t[^\t]*){3}\tT\t.*', n: 1}
    Cohort report:
      asserts:
        - {that: has_text, text: 'href="subjects/2/report.html"'}
    Table for MultiQC:
      asserts:
        - {that: has_line, line: "# plot_type: table"}
        - {that: has_line_matching, expression: 'B/B\t.*'}

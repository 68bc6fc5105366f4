- doc: Inference finds the simulated subject's alleles.
  job:
    Species: human
    Number of reads: 4000
    Number of V genes: 6
    Seed: 1
  outputs:
    Score:
      asserts:
        - {that: has_text, text: "\tmissing\tspurious\tcorrect\t"}
        # None missing, none spurious, and some correct.
        - {that: has_line_matching, expression: 'Inferred V alleles(\t\d+){4}\t0\t0\t[1-9].*'}
    Mean naive distance:
      asserts:
        - {that: has_line_matching, expression: '4000\t0\t0(\.\d+)?'}

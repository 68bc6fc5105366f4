"""The D alleles of a subject, from the bases between V and J."""

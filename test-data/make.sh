#!/usr/bin/env bash
# Rebuilds the demo sample. Needs the tools on the PATH.
set -euo pipefail
cd "$(dirname "$0")"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

simulate-repertoire --preset low-shm --reads 5000 --seed 1 --v-genes 20 --novel-snps 1,3 \
    --templates mixed --naive-share 0.3 --out-dir "$scratch"
cp "$scratch/reads.fasta.gz" "$scratch/truth_v.fasta" .

# The table of the example in docs/python.md. Needs scirpy, which no test does.
assign-genes reads.fasta.gz --out "$scratch/all.tsv"
python - "$scratch" <<'PYTHON'
import sys

import pandas as pd
import scirpy as ir

kept = ["sequence_id", "sequence", "locus", "productive", "v_call", "j_call", "junction"]
table = pd.read_csv(f"{sys.argv[1]}/all.tsv", sep="\t", dtype=str, usecols=kept, nrows=1500)
table = table.dropna(subset="productive").assign(cell_id=lambda t: "cell_" + t.sequence_id)
table.to_csv(f"{sys.argv[1]}/cells.tsv", sep="\t", index=False)
ir.io.write_airr(ir.io.read_airr(f"{sys.argv[1]}/cells.tsv"), f"{sys.argv[1]}/scirpy.tsv")
PYTHON
gzip -9n < "$scratch/scirpy.tsv" > scirpy.tsv.gz

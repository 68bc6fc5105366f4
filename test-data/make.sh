#!/usr/bin/env bash
# Rebuilds the demo sample. Needs the tools on the PATH.
set -euo pipefail
cd "$(dirname "$0")"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

simulate-repertoire --preset low-shm --reads 5000 --seed 1 --v-genes 20 --novel-snps 1,3 \
    --templates mixed --naive-share 0.3 --out-dir "$scratch"
cp "$scratch/reads.fasta.gz" "$scratch/truth_v.fasta" .

#!/usr/bin/env bash
# Make the inputs of the wrapper and workflow tests. Run with the tools on PATH.
# If the simulated alleles change, so must their names in macros.xml and the workflows.
set -euo pipefail
cd "$(dirname "$0")/../../galaxy_wrappers/test-data"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

simulate() {
    simulate-repertoire --out-dir "$work/$1" --no-truth-table --mutation-rate 0.015 \
        --selected-sites 0 --min-prevalence-ratio 0.8 --templates kept --novel-ratio 1 "${@:2}"
    cp "$work/$1/reads.fasta.gz" "$1.fasta.gz"
}

# Two subjects who share a novel allele of IGHV4-34, and differ in their other gene.
subject=(--reads 1500 --clone-size 1.2 --novel-snps 2 --snp-positions 120,234 --novel-seed 1)
simulate subject_a "${subject[@]}" --seed 1 --v-names 'IGHV6-1*01,IGHV4-34*01'
simulate subject_b "${subject[@]}" --seed 2 --v-names 'IGHV5-51*01,IGHV4-34*01'
simulate deletion --reads 300 --seed 1 --v-names 'IGHV6-1*01' --novel-snps none --novel-indels=-3
cp "$work/subject_a/truth_v.fasta" .
sed -E 's/^>.* novel.*/>IGHV4-34*99/; s/ .*//' "$work/subject_a/truth_v_whole.fasta" \
    >installed_reference.fasta

gzip -dc subject_a.fasta.gz |
    awk 'NR > 80 {next} NR % 2 {sub(">", "@"); print; next} {print; gsub(/./, "I"); print "+\n" $0}' |
    gzip -n >few_reads.fastq.gz
for name in subject_a subject_b; do
    gzip -dc "$name.fasta.gz" | paste - - >"$work/rows"
    cut -f2 "$work/rows" | cut -c1-190 >"$work/1"
    cut -f2 "$work/rows" | rev | tr ACGT TGCA | cut -c1-190 >"$work/2"
    for end in 1 2; do
        cut -f1 "$work/rows" | paste - "$work/$end" |
            awk -v end=$end '{print "@" substr($1, 2) "/" end "\n" $NF; gsub(/./, "I", $NF); print "+\n" $NF}' |
            gzip -9n >"${name}_R$end.fastq.gz"
    done
done
mkdir "$work/outs"
gzip -dc few_reads.fastq.gz >"$work/outs/filtered_contig.fastq"
echo 'Estimated Number of Cells' >"$work/outs/metrics_summary.csv"
python3 -m zipfile --create cell_ranger.zip "$work/outs"
printf '>not_immunoglobulin\n%s\n' "$(printf 'GATTACACCGTA%.0s' {1..25})" >not_ig.fasta

assign-genes subject_a.fasta.gz --out rearrangements.tsv.gz
prune-reference rearrangements.tsv.gz --out pruned.fasta
collapse-clones rearrangements.tsv.gz --v-set pruned.fasta --out "$work/independent.tsv"
build-bins "$work/independent.tsv" --v-set pruned.fasta --out - | gzip -n >bins.tsv.gz
call-alleles bins.tsv.gz --v-set pruned.fasta --out called.fasta --calls calls.tsv
infer-germline subject_a.fasta.gz --out-dir "$work/results"
cp "$work"/results/{v_alleles.fasta,genotype.tsv,candidates.tsv} .
infer-germline subject_b.fasta.gz --out-dir "$work/results_b"
cp "$work/results_b/genotype.tsv" genotype_b.tsv
cp "$work/results/summary.json" .
cp "$work/results_b/summary.json" summary_b.json
learn-profile "$work/results_b" --out - | gzip -n >profile.tsv.gz

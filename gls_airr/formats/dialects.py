"""What other programs call their columns, in AIRR's terms."""

import re
from collections.abc import Sequence

from gls_airr.formats.airr_schema import definition
from gls_airr.formats.delimited import column_key

# Where a record's read is looked for, best first.
READ_COLUMNS = (
    "sequence",
    "sequence_alignment",
    "sequence_vdj",
    "vdj_nt",
    "v_sequence_alignment",
    "v_nt",
)
# HighV-QUEST has the whole read in its summary, and the aligned part in two other tables.
HIGHV_MARK = "v_gene_and_allele"
HIGHV_READ_COLUMNS = ("sequence", "v_d_j_region", "v_j_region", "v_region")
HIGHV_ADVICE = "give HighV-QUEST's whole archive, or its 1_Summary.txt"
# How people head a column of reads: "Nucleotide sequence", "DNA seq", "Sequence (nt)".
_BASES = "(nucleotides?|nucleic_acid|nuc|nt|c?dna)"
_SPELT_OUT = re.compile(
    rf"(full_|raw_)?({_BASES}_?seq(uence)?s?|seq(uence)?s?_?\(?{_BASES}\)?|nucleotides?)"
)
# A table with a row for each cell has every column twice.
CHAINS = ("heavy", "light")
_CHAIN = re.compile(rf"(?i)({'|'.join(CHAINS)})(?:[ _.-]chain)?[ _.-](.+)")
_CHAIN_LAST = re.compile(rf"(?i)(.+)[ _.-]({'|'.join(CHAINS)})")

# Each applies only where the table does not have the AIRR column itself.
_SYNONYMS = {
    "sequence_input": "sequence",
    "genomic_sequence": "sequence",
    "sequence_imgt": "sequence_alignment",
    "germline_imgt": "germline_alignment",
    "seq_id": "sequence_id",
    "contig_id": "sequence_id",
    "functional": "productive",
    "in_frame": "vj_in_frame",
    "dupcount": "duplicate_count",
    "redundancy": "duplicate_count",
    "conscount": "consensus_count",
    "umicount": "umi_count",
    "cell": "cell_id",
    "clone": "clone_id",
    "subject": "subject_id",
    **{f"{s}_seq_start": f"{s}_sequence_start" for s in "vdj"},
    **{f"{s}_evalue": f"{s}_support" for s in "vdj"},
    **{f"{s}_germ_start": f"{s}_germline_start" for s in "dj"},
    **{f"{r}_imgt": r for r in ("fwr1", "fwr2", "fwr3", "fwr4", "cdr1", "cdr2", "cdr3")},
}
# Words too common to trust unless a column of the key's name shows who wrote the table.
_PRODUCER_SYNONYMS = {
    "sequence_input": {"stop": "stop_codon"},
    HIGHV_MARK: {f"{s}_gene_and_allele": f"{s}_call" for s in "vdj"},
    "v_errors": {
        "name": "sequence_id",
        "count": "duplicate_count",
        **{f"{s}_gene": f"{s}_call" for s in "vdj"},
    },
}
_LAST_RESORTS = {"name": "sequence_id", "id": "sequence_id", "seq": "sequence"}

_NO_READS = (
    ({HIGHV_MARK}, f"is a table of HighV-QUEST that has no reads; {HIGHV_ADVICE}"),
    (
        {"bestvhit", "allvhitswithscore", "nseqcdr3", "aaseqcdr3", "bestvgene"},
        "is a MiXCR export, whose clones are not whole reads; export AIRR TSV with "
        "`mixcr exportAirr`, or give the reads as FASTA or FASTQ",
    ),
    (
        {"raw_clonotype_id", "cdr3s_nt"},
        "is a Cell Ranger annotation table, which has no reads; give its folder, "
        "airr_rearrangement.tsv or filtered_contig.fasta",
    ),
    (
        {"v_call", "sequence_id", "junction", "junction_aa", "cdr3", "cdr3_aa", "v_gene"},
        "has no column of reads; export the AIRR column `sequence` or `sequence_alignment`",
    ),
)
_READ_KEYS = {*READ_COLUMNS, "sequence_input", "genomic_sequence", "sequence_imgt", "seq"}
_KNOWN_KEYS = _READ_KEYS.union(_SYNONYMS, _LAST_RESORTS, *(keys for keys, _ in _NO_READS))


def chain_of(name: str) -> tuple[str, str]:
    """The chain that a column is about, if any, and the rest of its name."""
    if found := _CHAIN_LAST.fullmatch(name):
        return found[2].lower(), found[1]
    return (found[1].lower(), found[2]) if (found := _CHAIN.fullmatch(name)) else ("", name)


def names_reads(name: str) -> bool:
    key = column_key(name)
    return key in _READ_KEYS or bool(_SPELT_OUT.fullmatch(key))


def header_score(keys: set[str]) -> int:
    """How much a line looks like the header of a rearrangement table."""
    reads = keys & _READ_KEYS
    # Alone on a line, "DNA sequences" is a title.
    if len(keys) > 1:
        keys = {chain_of(key)[1] for key in keys}
        reads = set(filter(names_reads, keys))
    if not reads and not any(keys & marks for marks, _ in _NO_READS):
        return 0
    return len(keys & _KNOWN_KEYS | reads)


def why_no_reads(names: Sequence[str]) -> str:
    keys = set(map(column_key, names))
    return next((cause for marks, cause in _NO_READS if keys & marks), _NO_READS[-1][1])


def airr_names(names: Sequence[str]) -> list[str]:
    """A distinct name for each column: AIRR's where there is one, else the table's own."""
    keys = [column_key(name) for name in names]
    fields = {*definition("Rearrangement")["properties"], *_SYNONYMS.values()}
    renamed = [
        key if key in fields else name or f"column_{number}"
        for number, (name, key) in enumerate(zip(names, keys, strict=True), 1)
    ]
    by_producer = [synonyms for mark, synonyms in _PRODUCER_SYNONYMS.items() if mark in keys]
    for synonyms in (_SYNONYMS, *by_producer, _LAST_RESORTS):
        for key, field in synonyms.items():
            if key in keys and field not in renamed:
                renamed[keys.index(key)] = field
    spelt_out = [i for i, key in enumerate(keys) if _SPELT_OUT.fullmatch(key)]
    if len(spelt_out) == 1 and _READ_KEYS.isdisjoint(keys):
        renamed[spelt_out[0]] = "sequence"
    taken, seen = set(renamed), set()
    for i, name in enumerate(renamed):
        if name in seen:
            copy = f"{name}_{i + 1}"
            while copy in taken:
                copy += "_"
            renamed[i] = copy
            taken.add(copy)
        seen.add(name)
    return renamed

"""Binary formats, told by their first bytes, each with the way to make text of it."""

import re

ZIP = re.compile(rb"PK(\x03\x04|\x05\x06)")
TAR = re.compile(rb"(?s).{257}ustar[\0 ][0 ][0\0]")

_TO_TSV = '`pandas.{}("FILE").to_csv("reads.tsv", sep="\\t", index=False)`'
_FORMATS = (
    (ZIP, "a zip archive or a workbook; unpack it, or save the sheet as TSV or CSV"),
    (TAR, "a tar archive; unpack it"),
    (rb"7z\xbc\xaf", "a 7-Zip archive; unpack it"),
    (rb"Rar!\x1a\x07", "a RAR archive; unpack it"),
    (rb"\x04\x22\x4d\x18", "compressed with LZ4; unpack it with `lz4 -d`"),
    (rb"\xd0\xcf\x11\xe0", "an old or encrypted Office document; save the sheet as TSV or CSV"),
    (rb"%PDF-[12]\.", "a PDF document; give the sequences as FASTA or a table"),
    (rb"BAM\x01", "a BAM file; convert it with `samtools fastq`"),
    (rb"CRAM[\x01-\x04]", "a CRAM file; convert it with `samtools fastq`"),
    (rb"NCBI\.sra", "an SRA archive; convert it with `fasterq-dump`"),
    (rb"ABIF\0", "an ABI trace; export its bases as FASTA"),
    (rb"\.sff\0", "an SFF file; export its bases as FASTQ"),
    (rb"\x8bPOD\r\n", "a POD5 file of raw signal; call its bases first"),
    (rb"MiXCR\.(VDJC|CLN)", "MiXCR's own format; convert it with `mixcr exportAirr`"),
    (rb"PAR1[\0-\x1f]", "a Parquet file; convert it with " + _TO_TSV.format("read_parquet")),
    (rb"ARROW1\0", "a Feather file; convert it with " + _TO_TSV.format("read_feather")),
    (rb"\x89HDF\r\n", "an HDF5 file, such as h5ad or FAST5; export the reads as AIRR TSV or FASTQ"),
    (rb"(RDX[23]\n)?X\n\0\0\0", "an R data file; save it with `airr::write_rearrangement`"),
)


def why_not_text(head: bytes) -> str:
    """The cause for a refusal; empty if the format is none of these."""
    return next((f"is {what}" for magic, what in _FORMATS if re.match(magic, head)), "")

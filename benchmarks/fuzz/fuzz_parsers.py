"""Coverage-guided fuzzing of the parsers; needs `pip install atheris`.

    python benchmarks/fuzz/fuzz_parsers.py TARGET CORPUS_FOLDER -max_total_time=600

TARGET is reads, pairs, exports (SAM, GenBank, EMBL, JSON, HighV-QUEST and paired tables),
archive, workbook, table, profile, reference or compression. Any exception but InputError is a
finding, as is a broken promise of the reader, or an input that takes over ten seconds.

Instrumented, the reference target grows by gigabytes over a run, so give it
-rss_limit_mb=6000 -malloc_limit_mb=2048.
"""

import bz2
import io
import json
import lzma
import os
import sys
import tarfile
import tempfile
import zipfile
from contextlib import suppress
from pathlib import Path

import atheris
import numpy  # Imported first, so that it is not instrumented.
import openpyxl
import zstandard

with atheris.instrument_imports(include=["gls_airr"]):
    from gls_airr.alignment.aligner import Aligner
    from gls_airr.bases import reverse_complement
    from gls_airr.errors import InputError
    from gls_airr.formats import sources, workbooks  # noqa: F401  (so that it is instrumented)
    from gls_airr.formats.compression import decompressed, gzip_member
    from gls_airr.formats.dna import IUPAC
    from gls_airr.formats.records import RecordSource
    from gls_airr.formats.tables import read_table
    from gls_airr.formats.text import Text
    from gls_airr.inference.profile.files import COLUMNS, read_profile
    from gls_airr.pairs import source as joined
    from gls_airr.reference.loading import load_reference, read_v_set

HUMAN = load_reference()
ALIGNER = Aligner(HUMAN)
R2_FOLLOWS = "\nR2\n"
WORDS = [
    *("sequence", "sequence_id", "sequence_alignment", "SEQUENCE_INPUT", "duplicate_count", "NA"),
    *("|DUPCOUNT=", "|SUBJECT=", ";size=", "_contig_1", "V_errors", "\r\n", '""', "\n+\n", "\n>"),
    *("1,234", "1.000", "1e+05", "TRUE", "'=", "IGHV", "IGKJ", "IGHD", "TRBV", "_G234T", "|P|"),
    *("...", "TAA", "null", "[]", "{}", '"gene_start":', '"sequence":', "\\ud800", "\ufeff"),
    *(
        "@HD\tVN:1",
        "\t256\t",
        "\t*\t",
        "LOCUS  a 1 bp",
        "\nORIGIN\n",
        "\n//\n",
        "\nSQ  ",
        "VERSION",
    ),
    *('"Rearrangement":[', "No results", "V-GENE and allele", "V-J-REGION", "_heavy", "_light"),
    *("filtered_contig.fasta", "1_Summary.txt", "vdj_b/", "__MACOSX/", "xl/workbook.xml"),
    *("/1", "/2", " 1:N:0", " 2:N:0", R2_FOLLOWS),
    *('<row r="9">', '<c r="C2" t="b"><v>1</v></c>', ' t="s"', ' t="e"', ' t="d"', "<f>A1</f>"),
]
SHEET = "xl/worksheets/sheet1.xml"


def records(path: Path, block_size: int) -> list[object]:
    sources.BLOCK_SIZE = block_size
    # Blocks as small as these reach the parsers only if no head is gathered first.
    Text.head.__defaults__ = (block_size * 40,)
    with RecordSource([path]) as source:
        rows: list[object] = [source.columns]
        for chunk in source.chunks(3):
            assert tuple(chunk.columns) == source.columns
            assert not "".join(chunk.sequences).strip(IUPAC)
            rows += zip(chunk.ids, chunk.sequences, *chunk.columns.values(), strict=True)
    return rows


def reads(path: Path) -> None:
    results = []
    for block_size in (7, 1 << 18):
        with suppress(InputError):
            results.append(records(path, block_size))
    # Where a block ends must not change what is read, once the same header has been found.
    if len(results) == 2 and results[0][:2] == results[1][:2]:
        assert results[0] == results[1]


def pairs(path: Path) -> None:
    """One file, or R1 and R2. Whether declared or recognised, a pair is exactly one record."""
    joined.Aligner, joined._BATCH = lambda _: ALIGNER, 3
    with tempfile.TemporaryDirectory() as folder:
        parts = path.read_bytes().split(R2_FOLLOWS.encode(), 1)
        paths = [Path(folder, str(end)) for end in range(len(parts))]
        for file, part in zip(paths, parts, strict=True):
            file.write_bytes(part)
        with RecordSource(paths) as source:
            ids = [name for chunk in source.chunks(9) for name in chunk.ids]
        halves = [ids[: len(ids) // 2], ids[len(ids) // 2 :]] if parts[1:] else [ids[::2]]
        for mates, allowed in (((), [ids, *halves]), ([range(len(paths))], halves[:1])):
            try:
                with joined.open_reads(paths, HUMAN, mates=mates) as source:
                    assert [name for chunk in source.chunks(9) for name in chunk.ids] in allowed
            except InputError as error:
                assert error.path in map(str, paths), "the joined reads are at fault"


def exports(path: Path) -> None:
    reads(path)


def archive(path: Path) -> None:
    """As it is, and as a name and a file inside a sound archive, since checksums stop the rest."""
    name, _, content = (data := path.read_bytes()).partition(b"\n")
    members = {
        name[:200].decode("ascii", "ignore").replace("\0", "") or "a": content,
        "README": b"",
    }
    for packed in (data, zipped(members), tarred(members)):
        path.write_bytes(packed)
        with suppress(InputError):
            records(path, 1 << 18)


def workbook(path: Path) -> None:
    """The input is the sheet's XML."""
    path.write_bytes(zipped({**WORKBOOK, SHEET: path.read_bytes()}))
    records(path, 1 << 18)


def zipped(members: dict[str, bytes], method: int = zipfile.ZIP_STORED) -> bytes:
    with zipfile.ZipFile(data := io.BytesIO(), "w", method) as file:
        for name, content in members.items():
            file.writestr(zipfile.ZipInfo(name), content, method)
    return data.getvalue()


def tarred(members: dict[str, bytes]) -> bytes:
    with tarfile.open(fileobj=(data := io.BytesIO()), mode="w") as file:
        for name, content in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            file.addfile(member, io.BytesIO(content))
    return data.getvalue()


def workbook_parts() -> dict[str, bytes]:
    book = openpyxl.Workbook()
    for row in (["title"], ["Name", "sequence", "n"], ["a\nb", "ACGT", 1.5], [7, None, True]):
        book.active.append(row)
    book.save(data := io.BytesIO())
    with zipfile.ZipFile(data) as file:
        return {name: file.read(name) for name in file.namelist()}


WORKBOOK = workbook_parts()


def table(path: Path) -> None:
    for row in read_table(path, ["allele", "reads"]):
        for column in ("allele", "reads", "share", "novel"):
            for read in (row.has, row.text, row.integer, row.number, row.flag):
                with suppress(InputError):
                    read(column)


def profile(path: Path) -> None:
    for sites in read_profile(path).sites.values():
        assert numpy.isfinite(sites.counts / sites.exposure[:, None]).all()


def reference(path: Path) -> None:
    with suppress(InputError):
        read_v_set(path, HUMAN)
    loaded = load_reference("human", [path])
    for segment in "VDJ":
        alleles = loaded.select(segment)
        assert len({a.name for a in alleles}) == len({a.sequence for a in alleles}) == len(alleles)
        assert segment == "D" or all(0 <= a.anchor <= len(a.sequence) - 3 for a in alleles)


def compression(path: Path) -> None:
    data = path.read_bytes()
    blocks = (data[i : i + 13] for i in range(0, len(data), 13))
    for _ in Text(decompressed(blocks, "fuzz"), "fuzz"):
        pass


def seeds(target: str) -> list[bytes]:
    v, j = HUMAN.select("V")[0], HUMAN.select("J")[0]
    read = "ACGTTGCA" * 3
    fasta = f">r1|DUPCOUNT=2\n{read}\n>ACGTACGTACGTACGT-1_contig_1\nacgu\n{read}\n" * 9
    novel = v.gapped.replace("GGG", "GAG", 1)
    described = {
        **{"label": v.name, "coding_sequence": novel.replace(".", ""), "locus": "IGH"},
        **{"sequence_type": "V", "functional": True, "paralogs": ["IGHV9*01"]},
        "v_gene_delineations": [{"delineation_scheme": "IMGT", "aligned_sequence": novel}],
    }
    record = {"sequence_id": "a", "sequence": read, "productive": True, "n": 1.5, "x": None}
    molecule = v.sequence + read + j.sequence
    first, second = (
        [f"@r{n}/{end}\n{strand[:n]}\n+\n{('II5#' * 99)[:n]}\n" for n in (60, 120, 200, 0)]
        for end, strand in ((1, molecule), (2, reverse_complement(molecule)))
    )
    texts = {
        "pairs": [
            "".join([*first, R2_FOLLOWS, *second]),
            "".join(map(str.__add__, first, second)),
            f">a\n{molecule[:200]}\n{R2_FOLLOWS}>a\n{reverse_complement(molecule[170:])}\n",
        ],
        "reads": [
            fasta,
            f"@r1\n{read}\n+\n{'I' * 24}\n@r2\nAC\nGT\n+r2\n@I\nII\n" * 9,
            "sequence_id\tsequence\tduplicate_count\n" + f'r1\t{read}\t2\n"r\n2"\t\t3.0\n' * 20,
            'title\n"SEQUENCE_ID";"SEQUENCE_INPUT";"SEQUENCE_IMGT"\n' + 'a;NA;"AC..GT"\n;;\n' * 40,
        ],
        "exports": [
            "@HD\tVN:1.6\n" + f"r\t16\t*\t0\t0\t*\t*\t0\t0\t{read}\t*\tRG:Z:a\n" * 12,
            f"LOCUS  a  24 bp\nDEFINITION  b\n     c\nVERSION  A.1\nORIGIN\n  1 {read}\n//\n" * 6,
            f"ID   a; SV 1; 24 BP.\nDE   b\nSQ   Sequence\n     {read} 24\n//\n" * 6,
            json.dumps({"Info": {"a": [1]}, "Rearrangement": [record] * 6}, indent=1),
            json.dumps([record] * 6),
            f"{json.dumps(record)}\n" * 6,
            "Sequence ID\tFunctionality\tV-GENE and allele\tV-D-J-REGION\tV-J-REGION\t\n"
            + f"a\tproductive\tb\t\t{read}\t\nb\tNo results\t\n" * 9,
            '{"Run": 1}\nsequence_id_heavy,sequence_heavy,Light sequence,x\n'
            + f"a,{read},acgt{read},1\n" * 9,
            "Name,Nucleotide sequence\n" + f"a,{read}\n" * 12,
        ],
        "table": [
            "allele\treads\tshare\tnovel\n'=a\t12\t0.5\tT\nb\t1,234\t1.234\tFALSE\n",
            'title\n"Allele";"Reads";share\n"a\n""b";1 234;0,5\n;;\nc;1E+05;1,234\n',
        ],
        "profile": [
            "\t".join(COLUMNS)
            + "\nIGH\tV\tIGHV1-2\t30\tACGTA\t3\t12.5\t1\t0\t0\t2\t0.5\t0\t0\t1e-3"
            + "\nIGK\tJ\tIGKJ1\t4\tttcgg\t1\t2\t0\t0\t0\t0\t0\t0\t0\t0\n"
        ],
        "reference": [
            f">{v.name}\n{novel}\n>{j.name}\n{j.sequence}\n>IGHD1-1*01\nGGTACAAC\n",
            f">X1|{v.name}|Homo sapiens|F|V-REGION|\n{novel.replace('.', '').lower()}\n",
            f">mine\n{v.sequence[:100]}{v.sequence[103:]}\n",
            json.dumps({"GermlineSet": [{"allele_descriptions": [described]}]}),
        ],
    }
    if target in texts:
        return [text.encode() for text in texts[target]]
    if target == "workbook":
        return [WORKBOOK[SHEET]]
    if target == "archive":
        members = {"a/filtered_contig.fasta": fasta.encode(), "b" * 120: b"x"}
        packed = [zipped(members), zipped(members, zipfile.ZIP_DEFLATED), tarred(members)]
        return [*packed, gzip_member(packed[2]), zipped(WORKBOOK), f"a.fa\n{fasta}".encode()]
    packers = (gzip_member, bz2.compress, lzma.compress, zstandard.compress)
    packed = [pack(fasta.encode()) * members for pack in packers for members in (1, 2)]
    return packed + [fasta.encode(encoding) for encoding in ("utf-16", "utf-16-be", "utf-32")]


def main() -> None:
    name, corpus = sys.argv[1], Path(sys.argv[2])
    targets = (reads, pairs, exports, archive, workbook, table, profile, reference, compression)
    target = {f.__name__: f for f in targets}[name]
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds(name)):
        (corpus / f"seed-{number}").write_bytes(seed)
    words = corpus.with_suffix(".dict")
    escaped = ("".join(f"\\x{byte:02x}" for byte in word.encode()) for word in WORDS)
    words.write_text("".join(f'"{word}"\n' for word in escaped))
    with tempfile.NamedTemporaryFile() as file:

        def run(data: bytes) -> None:
            os.ftruncate(file.fileno(), 0)
            os.pwrite(file.fileno(), data, 0)
            with suppress(InputError):
                target(Path(file.name))

        options = ["-timeout=10", "-seed=1", f"-dict={words}", f"-artifact_prefix={corpus}-"]
        atheris.Setup([sys.argv[0], *options, *sys.argv[2:]], run)
        atheris.Fuzz()


if __name__ == "__main__":
    main()

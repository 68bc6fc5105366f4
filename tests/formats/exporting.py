"""Reads, as pairs of name and sequence, written as other programs write them."""

import gzip
import io
import json
import lzma
import tarfile
import zipfile
from textwrap import wrap

import openpyxl

HIGHV_HEADER = "Sequence number\tSequence ID\tFunctionality\tV-GENE and allele\tSequence\t\n"


def _each(template, head=""):
    return lambda reads: head + "".join(template(name, read) for name, read in reads)


def _blocks_of_ten(read):
    return [
        (start, " ".join(wrap(read[start : start + 60].lower(), 10)))
        for start in range(0, len(read), 60)
    ]


def _genbank(name, read):
    bases = "".join(f"{start + 1:9} {line}\n" for start, line in _blocks_of_ten(read))
    return f"LOCUS       {name} {len(read)} bp    mRNA\nDEFINITION  x.\nORIGIN\n{bases}//\n"


def _embl(name, read):
    bases = "".join(f"     {line:66}{start + 60:9}\n" for start, line in _blocks_of_ten(read))
    return f"ID   {name}; SV 1; linear; {len(read)} BP.\nXX\nSQ   Sequence;\n{bases}//\n"


def _objects(reads):
    return [{"sequence_id": name, "sequence": read} for name, read in reads]


summary = _each(
    lambda name, read: f"1\t{name}\tproductive\tHomsap IGHV1-2*02 F\t{read.lower()}\t\n",
    HIGHV_HEADER,
)
fasta = _each(">{}\n{}\n".format)
EXPORTS = {
    "fasta": fasta,
    "sam": _each("{}\t4\t*\t0\t0\t*\t*\t0\t0\t{}\t*\n".format, "@HD\tVN:1.6\n@RG\tID:a\n"),
    "genbank": _each(_genbank),
    "embl": _each(_embl),
    "airr api": lambda reads: json.dumps({"Info": {"n": 1}, "Rearrangement": _objects(reads)}),
    "json list": lambda reads: json.dumps(_objects(reads), indent=2),
    "json lines": lambda reads: "".join(json.dumps(record) + "\n" for record in _objects(reads)),
    "lab csv": _each("{},{}\n".format, "Name,Nucleotide sequence\n"),
    "highv summary": summary,
}


def zipped(files, method=zipfile.ZIP_STORED):
    with zipfile.ZipFile(data := io.BytesIO(), "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def tarred(files):
    with tarfile.open(fileobj=(data := io.BytesIO()), mode="w") as archive:
        for name, text in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(text.encode())
            archive.addfile(member, io.BytesIO(text.encode()))
    return data.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


CONTAINERS = {
    "zip": lambda reads: zipped({"README": "x", "a/r.fa": fasta(reads)}, zipfile.ZIP_DEFLATED),
    "gzip in zip": lambda reads: zipped({"reads": gzip.compress(fasta(reads).encode(), 1)}),
    "tar": lambda reads: tarred({"./reads.fasta": fasta(reads)}),
    "highv archive": lambda reads: lzma.compress(
        tarred({"11_Parameters.txt": "Date\tx\n", "1_Summary.txt": summary(reads)}), preset=0
    ),
    "xlsx": lambda reads: workbook(Sheet=[("sequence_id", "sequence"), *reads]),
}

"""Which of the files in a folder or an archive holds the reads."""

import re
from collections.abc import Sequence
from pathlib import PurePosixPath

from gls_airr.errors import InputError

_PACKED = r"(\.(gz|bz2|xz|zst))?"
# Best first. Public archives put the sample's name in front of Cell Ranger's.
_KNOWN = [
    re.compile(rf"(.*[_.-])?{name}{_PACKED}")
    for name in (
        r"airr_rearrangement\.tsv",
        r"filtered_contig\.fasta",
        r"filtered_contig\.fastq",
        r"1_Summary\.txt",
        r"3_Nt-sequences\.txt",
        r"2_IMGT-gapped-nt-sequences\.txt",
    )
]
_UNFILTERED = re.compile(rf"(.*[_.-])?all_contig\.fasta{_PACKED}")
_READS = re.compile(rf"(?i).+\.(fa|fas|fasta|fna|fq|fastq|tsv|tab|csv|gb|gbk|sam|json){_PACKED}")
# `cellranger multi` keeps each kind of receptor in a folder of its own.
_B_CELLS = "vdj_b"
_SHOWN = 4


def is_clutter(name: str) -> bool:
    """Hidden files, what macOS adds to a zip, and Cell Ranger's working folders and reference."""
    hidden = name.startswith(".") and name not in (".", "..")
    return hidden or name in ("__MACOSX", "vdj_reference") or bool(re.fullmatch("SC_.*_CS", name))


def file_of_reads(container: str, names: Sequence[str], *, any_file: bool) -> int:
    """The index of the one to read. Without `any_file`, it must have a producer's name."""
    paths = dict(enumerate(map(PurePosixPath, names)))
    paths = {i: path for i, path in paths.items() if not any(map(is_clutter, path.parts))}
    found = _of_producers(paths, _KNOWN) or _of_producers(paths, [_UNFILTERED])
    found = [i for i in found if paths[i].parent.name == _B_CELLS] or found
    if not found and not any_file:
        cause = "is a folder, but not one of Cell Ranger's V(D)J or HighV-QUEST's; name its files"
        raise InputError(container, cause)
    found = found or [i for i, path in paths.items() if _READS.fullmatch(path.name)] or list(paths)
    if not found:
        raise InputError(container, "is an archive with no file in it")
    if len(found) > 1:
        # They may be of several subjects, and pooling those would give false alleles.
        listed = ", ".join(sorted(names[i][-100:] for i in found)[:_SHOWN])
        listed += ", ..." * (len(found) > _SHOWN)
        advice = "unpack it, and name" if any_file else "name"
        cause = f"holds {len(found):,} files that may be reads ({listed})"
        raise InputError(container, f"{cause}; {advice} those of one subject")
    return found[0]


def _of_producers(paths: dict[int, PurePosixPath], kinds: Sequence[re.Pattern[str]]) -> list[int]:
    """The best file of each sample."""
    best: dict[object, int] = {}
    for kind in kinds:
        for i, path in paths.items():
            if match := kind.fullmatch(path.name):
                best.setdefault((path.parent, match[1]), i)
    return list(best.values())

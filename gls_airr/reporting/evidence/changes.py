"""The differences between an allele and its template, place by place."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from gls_airr.bases import AMINO_ACIDS, BASES
from gls_airr.germline import Allele
from gls_airr.reference.imgt_columns import REGION_ENDS
from gls_airr.reference.numbering import region_ends

V_REGION_NAMES = ("FR1", "CDR1", "FR2", "CDR2", "FR3")
V_REGIONS = tuple(zip(V_REGION_NAMES, REGION_ENDS, strict=True))

_DIGITS = str.maketrans(BASES, "0123")
_SUBSTITUTION = re.compile(r"[A-Z]([0-9]{1,4})([ACGT])")
_INSERTION = re.compile(r"ins([0-9]{1,4})([A-Z]+)")
_DELETION = re.compile(r"del([0-9]{1,4})-([0-9]{1,4})")
# The motifs that AID and polymerase eta prefer, within five bases centred on the one that mutates.
_HOT_SPOTS = (
    ("WRC", re.compile("[AT][AG]C..")),
    ("GYW", re.compile("..G[CT][AT]")),
    ("WA", re.compile(".[AT]A..")),
    ("TW", re.compile("..T[AT].")),
)


class Change(NamedTuple):
    name: str
    """Such as G234T, ins99ACG or del100-102."""
    position: int
    old_index: int
    """In the template's sequence."""
    new_index: int
    """In the allele's sequence."""
    old: str
    new: str

    @property
    def is_snp(self) -> bool:
        return len(self.old) == len(self.new)

    @property
    def size(self) -> int:
        return max(len(self.old), len(self.new))


def locate(names: Sequence[str], template: Allele) -> list[Change]:
    """Changes in order along the template. One that does not lie on it is left out."""
    changes = []
    gained = 0
    for name in names:
        if found := _SUBSTITUTION.fullmatch(name):
            first, last, new = int(found[1]), int(found[1]), found[2]
        elif found := _INSERTION.fullmatch(name):
            first, last, new = int(found[1]) + 1, int(found[1]), found[2]
        elif found := _DELETION.fullmatch(name):
            first, last, new = int(found[1]), int(found[2]), ""
        else:
            continue
        index = bisect_left(template.positions, first)
        old = template.sequence[index : bisect_left(template.positions, last + 1)]
        if old or last < first:
            changes.append(Change(name, min(first, last), index, index + gained, old, new))
            gained += len(new) - len(old)
    return changes


def translate(bases: str) -> str:
    codons = (bases[i : i + 3] for i in range(0, len(bases) - 2, 3))
    return "".join(
        "X" if codon.strip(BASES) else AMINO_ACIDS[int(codon.translate(_DIGITS), 4)]
        for codon in codons
    )


def region(change: Change, template: Allele) -> str:
    if not template.kind.numbered:
        return "CDR3" if change.old_index < template.anchor else "FR4"
    if change.old_index >= template.anchor + 3:
        return "CDR3"
    # An insertion belongs to the base before it.
    return V_REGION_NAMES[bisect_right(region_ends(template), change.old_index - (not change.old))]


def hot_spot(change: Change, template: Allele) -> str:
    """The hypermutation motif that the template has at a SNP, if any."""
    context = f"NN{template.sequence}NN"[change.old_index : change.old_index + 5]
    return next((name for name, motif in _HOT_SPOTS if change.is_snp and motif.match(context)), "")


def codon_change(change: Change, template: Allele, allele: Allele) -> tuple[str, str]:
    """What happens to the codon, and to its amino acid."""
    if not change.is_snp:
        verb = "deleted" if change.old else "inserted"
        codons, frameshift = divmod(change.size, 3)
        residues = f"{codons} amino acid{'s' * (codons != 1)} {verb}"
        return f"{change.old or change.new} {verb}", "frameshift" if frameshift else residues
    phase = (change.old_index - template.anchor) % 3
    old, new = (
        sequence[index - phase : index - phase + 3] if index >= phase else ""
        for sequence, index in (
            (template.sequence, change.old_index),
            (allele.sequence, change.new_index),
        )
    )
    if len(old) < 3 or len(new) < 3:
        return "", "in a codon that the junction completes"
    number = (
        (change.position + 2) // 3
        if template.kind.numbered
        else (template.kind.anchor_codon or 0) + (change.old_index - template.anchor) // 3
    )
    before, after = translate(old), translate(new)
    effect = f"{before}{number}{after}" if before != after else f"{before}{number}, silent"
    return f"{old} → {new}", effect + (", a stop codon" if after == "*" else "")

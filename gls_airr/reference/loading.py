"""The reference of a run, and the V sets that pass between tools."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from gls_airr.errors import InputError
from gls_airr.formats.sources import StrPath, display_name
from gls_airr.germline import Allele, DroppedAllele, Reference, Statement
from gls_airr.loci import SEGMENTS
from gls_airr.reference.bundle import bundled_alleles
from gls_airr.reference.curation import Curator, Verdict, in_order, merged
from gls_airr.reference.entries import Entry, read_entries
from gls_airr.reference.problems import Problems


def load_reference(species: str = "human", paths: Sequence[StrPath] = ()) -> Reference:
    """A bundled set, in which the files replace each locus and segment that they hold."""
    bundle = bundled_alleles(species)
    if not paths:
        return Reference(tuple(bundle), species, tuple(dict.fromkeys(bundle.values())))
    judged = _judge_files(paths, tuple(bundle))
    verdicts = [verdict for _, verdict in judged]
    kept = [v.allele for v in verdicts if not v.reason]
    # A record that is dropped for its label may be one more name of a kept sequence.
    sequences = {(allele.segment, allele.sequence) for allele in kept}
    twins = [v for v in verdicts if v.reason and (v.allele.segment, v.allele.sequence) in sequences]
    dropped = [v for v in verdicts if (v.allele.segment, v.allele.sequence) not in sequences]
    own = merged(kept, {allele.name for allele in bundle})
    own = merged([*own, *(v.allele for v in twins)], {allele.name for allele in own})
    replaced = {(allele.locus, allele.segment) for allele in own}
    rest = {a: release for a, release in bundle.items() if (a.locus, a.segment) not in replaced}
    _check_complete([*own, *rest], paths)
    files = [Path(display_name(path)).name for path in paths]
    name_of = {allele.sequence: allele.name for allele in own}
    return Reference(
        alleles=in_order([*own, *rest]),
        species=species,
        sources=tuple(dict.fromkeys([*files, *rest.values()])),
        dropped=tuple(DroppedAllele(v.allele.name, v.reason) for v in dropped),
        nonfunctional=merged(v.allele for v in dropped if v.nonfunctional),
        statements=_statements(judged),
        ties={name_of[v.allele.sequence]: e.ties for e, v in judged if e.ties and not v.reason},
    )


def _statements(judged: Sequence[tuple[Entry, Verdict]]) -> dict[str, Statement]:
    """Of several records of one sequence, a functional one speaks for it."""
    ranked = sorted(judged, key=lambda p: (p[0].statement.functional is True, p[0].name))
    return {verdict.allele.sequence: entry.statement for entry, verdict in ranked}


def _judge_files(
    paths: Sequence[StrPath], bundled: Sequence[Allele]
) -> list[tuple[Entry, Verdict]]:
    entries: list[Entry] = []
    for path in paths:
        if not (found := read_entries(path)):
            raise InputError(display_name(path), "is empty; a reference needs at least one allele")
        entries += found
    problems = Problems()
    sound = problems.sound(entries)
    curator = Curator(bundled, sound)
    judged = []
    for entry, dotted in sound:
        if verdict := curator.judge(entry, dotted):
            judged.append((entry, verdict))
        else:
            problems.add(entry, "is not like a V or J, and its name is not like IGHD1-1*01")
    problems.raise_any()
    _check_usable(judged)
    return judged


def _check_usable(judged: Sequence[tuple[Entry, Verdict]]) -> None:
    """Falling back on the bundled alleles would hide that a file's own were all dropped."""
    usable = {(v.allele.locus, v.allele.segment) for _, v in judged if not v.reason}
    for file in dict.fromkeys(entry.file for entry, _ in judged):
        own = [verdict for entry, verdict in judged if entry.file == file]
        kinds = {(v.allele.locus, v.allele.segment) for v in own if v.allele.segment in SEGMENTS}
        if lost := sorted(kinds - usable):
            own = [v for v in own if (v.allele.locus, v.allele.segment) == lost[0]]
        elif kinds or usable:
            continue
        reasons = Counter(verdict.reason for verdict in own).most_common()
        counts = "; ".join(f"{count} {reason}" for reason, count in reasons)
        what = "".join(lost[0]) + " " if lost else ""
        raise InputError(file, f"has no usable {what}allele ({counts})")


def _check_complete(alleles: Sequence[Allele], paths: Sequence[StrPath]) -> None:
    """A locus that lacks a V or a J would align nothing."""
    held = {(allele.locus, allele.segment) for allele in alleles}
    for locus in sorted({allele.locus for allele in alleles}):
        for name, segment in SEGMENTS.items():
            if segment.anchored and (locus, name) not in held:
                cause = f"has {locus} alleles but no {locus}{name}; add those with --reference"
                raise InputError(", ".join(map(display_name, paths)), cause)


def read_v_set(path: StrPath, reference: Reference) -> tuple[Allele, ...]:
    """The V alleles of a FASTA file, in its order, each sequence once and none filtered out."""
    problems = Problems()
    sound = problems.sound(read_entries(path))
    known = {a.sequence: a for a in (*reference.nonfunctional, *reference.select("V"))}
    curator = Curator(reference.select("V") or tuple(bundled_alleles(reference.species)))
    alleles: dict[str, Allele] = {}
    for entry, dotted in sound:
        bases = dotted.replace(".", "")
        if entry.segment and not (entry.kind and entry.kind.numbered):
            continue
        if bases in known:
            alleles[bases] = known[bases]
        elif first := alleles.get(bases):
            alleles[bases] = replace(first, aliases=(*first.aliases, entry.name))
        elif allele := curator.numbered_v(entry, dotted):
            alleles[bases] = allele
        else:
            problems.add(entry, "is not like any V allele of the reference")
    problems.raise_any()
    if sound and not alleles:
        raise InputError(display_name(path), "holds no V allele")
    return tuple(alleles.values())

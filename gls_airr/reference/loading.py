"""The reference of a run, and the V sets that pass between tools."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from gls_airr.errors import InputError
from gls_airr.formats.sources import StrPath, display_name
from gls_airr.germline import Allele, DroppedAllele, Reference, Statement
from gls_airr.loci import LOCUS, SEGMENTS, V
from gls_airr.reference.bundle import (
    BUNDLES,
    bundled_alleles,
    bundled_catalogues,
    provisional_alleles,
    species_of,
)
from gls_airr.reference.catalogues import read_catalogue
from gls_airr.reference.curation import OTHER_KIND, Curator, Verdict, in_order, merged
from gls_airr.reference.entries import Entry, read_entries
from gls_airr.reference.likely_genes import in_likely_genes
from gls_airr.reference.organisms import named_organism
from gls_airr.reference.problems import Problems

# The user is told if this share of a file's V, D and J records is not used.
_MUCH_DROPPED = 0.2


def load_reference(
    species: str = "human",
    paths: Sequence[StrPath] = (),
    catalogues: Sequence[StrPath] = (),
    organism: str = "",
) -> Reference:
    """A bundled set, in which the files replace each locus and segment that they hold."""
    bundle, named = bundled_alleles(species), named_organism(organism)
    read = [(display_name(path), read_entries(path)) for path in paths]
    judged, kindred = _judge_files(read, species) if paths else ([], species)
    verdicts = [verdict for _, verdict in judged]
    kept = [v.allele for v in verdicts if not v.reason]
    # A record that is dropped for its label may be one more name of a kept sequence.
    sequences = {(allele.segment, allele.sequence) for allele in kept}
    twins = [v for v in verdicts if v.reason and (v.allele.segment, v.allele.sequence) in sequences]
    dropped = [v for v in verdicts if (v.allele.segment, v.allele.sequence) not in sequences]
    own = merged(kept, {allele.name for allele in bundle})
    renamed = [*(v.allele for v in twins), *_paralogs(own, bundle)]
    own = merged([*own, *renamed], {allele.name for allele in own})
    rest, provisional = (
        _not_replaced(each, own) for each in (bundle, provisional_alleles(species))
    )
    _check_complete([*own, *rest], paths)
    files = [_file_name(file) for file, entries in read if entries]
    name_of = {allele.sequence: allele.name for allele in own}
    # A file of another species' genes says that --species was left at its default.
    subject = BUNDLES[kindred]
    caveats = [subject.caveat * (not paths), subject.weakness]
    # A personal set of light chains has an empty file of D alleles.
    caveats += [f"{_file_name(f)} is empty, so it replaces nothing." for f, own in read if not own]
    return Reference(
        alleles=in_order([*in_likely_genes(own), *rest]) if own else tuple(rest),
        species=species,
        sources=tuple(dict.fromkeys([*files, *(said.release for said in rest.values())])),
        dropped=tuple(DroppedAllele(v.allele.name, v.reason) for v in dropped),
        nonfunctional=merged(v.allele for v in dropped if v.nonfunctional),
        statements={a.sequence: s for a, s in (rest | provisional).items()} | _statements(judged),
        ties={name_of[v.allele.sequence]: e.ties for e, v in judged if e.ties and not v.reason},
        provisional=tuple(provisional),
        catalogues=(*bundled_catalogues(species, kindred), *map(read_catalogue, catalogues)),
        warnings=(*filter(None, caveats), *_much_dropped(judged, dropped)),
        organism=named,
    )


def _paralogs(own: Sequence[Allele], bundle: Iterable[Allele]) -> list[Allele]:
    """FASTA has no place for an allele's other names, so a bundled one gets them back."""
    sequences = {name: allele.sequence for allele in own for name in (allele.name, *allele.aliases)}
    return [
        replace(allele, aliases=tuple(name for name in allele.aliases if name not in sequences))
        for allele in bundle
        if allele.aliases and sequences.get(allele.name) == allele.sequence
    ]


def _file_name(file: str) -> str:
    return Path(file).name


def _not_replaced(
    bundle: dict[Allele, Statement], own: Sequence[Allele]
) -> dict[Allele, Statement]:
    """A file of TRDV has genes such as TRAV14/DV4. Those replace themselves, and not all TRAV."""
    if not own:
        return bundle
    kinds = {(allele.locus, allele.segment) for allele in own if not _has_two_names(allele)}
    taken = {text for allele in own for text in (allele.gene, allele.sequence)}
    return {
        a: statement
        for a, statement in bundle.items()
        if (a.locus, a.segment) not in kinds and not taken & {a.gene, a.sequence}
    }


def _has_two_names(allele: Allele) -> bool:
    other = LOCUS[allele.locus].shares_v_with
    return other is not None and f"{other[-1]}{V.name}" in allele.gene[len(allele.locus) :]


def _statements(judged: Sequence[tuple[Entry, Verdict]]) -> dict[str, Statement]:
    """Of several records of one sequence, a functional one speaks for it."""
    ranked = sorted(judged, key=lambda p: (p[0].statement.functional is True, p[0].name))
    return {v.allele.sequence: replace(e.statement, file=_file_name(e.file)) for e, v in ranked}


def _judge_files(
    files: Sequence[tuple[str, list[Entry]]], species: str
) -> tuple[list[tuple[Entry, Verdict]], str]:
    """Each record's verdict, and the bundled species that the V alleles are of, or `species`."""
    if not (entries := [entry for _, own in files for entry in own]):
        raise InputError(files[0][0], "is empty; a reference needs at least one allele")
    problems = Problems()
    sound = problems.sound(entries)
    of_v = {dotted.replace(".", "") for entry, dotted in sound if entry.kind in (V, None)}
    kindred = species_of(of_v, species) or species
    known = tuple(bundled_alleles(species))
    models = list(bundled_alleles(kindred)) if kindred != species else []
    # Only the human set has every locus.
    lacking = set(LOCUS) - {allele.locus for allele in known}
    models += [allele for allele in bundled_alleles("human") if allele.locus in lacking]
    curator = Curator(known, sound, models)
    judged = []
    for entry, dotted in sound:
        if verdict := curator.judge(entry, dotted):
            judged.append((entry, verdict))
        else:
            problems.add(entry, "is not like a V or J, and its name is not like IGHD1-1*01")
    problems.raise_any()
    _check_usable(judged)
    return judged, kindred


def _much_dropped(
    judged: Sequence[tuple[Entry, Verdict]], dropped: Collection[Verdict]
) -> Iterator[str]:
    lost = set(dropped)
    for file in dict.fromkeys(entry.file for entry, _ in judged):
        own = [v for entry, v in judged if entry.file == file and v.reason != OTHER_KIND]
        unused = [verdict for verdict in own if verdict in lost]
        if unused and len(unused) >= _MUCH_DROPPED * len(own):
            yield (
                f"{len(unused):,} of the {len(own):,} alleles in {_file_name(file)} are not used "
                f"({_reasons(unused)}). A gene that is lost so may be called novel. The summary "
                "JSON lists them."
            )


def _reasons(verdicts: Iterable[Verdict]) -> str:
    reasons = Counter(verdict.reason for verdict in verdicts).most_common()
    return "; ".join(f"{count} {reason}" for reason, count in reasons)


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
        what = "".join(lost[0]) + " " if lost else ""
        raise InputError(file, f"has no usable {what}allele ({_reasons(own)})")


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
    known = {a.sequence: a for a in (*reference.unaligned, *reference.select("V")) if a.kind is V}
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

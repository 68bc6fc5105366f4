"""Aligning and drafting in turn, for the loci that are far from the reference."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence

import numpy as np

from gls_airr.alignment.aligner import Aligner
from gls_airr.alignment.frames import Frame
from gls_airr.bases import UNKNOWN, count_true
from gls_airr.formats.records import RecordSource
from gls_airr.germline import Allele
from gls_airr.inference.clones import find_clones
from gls_airr.inference.distant.distance import far_segments
from gls_airr.inference.distant.drafts import Draft, drafts_of
from gls_airr.inference.distant.proofreading import proofread
from gls_airr.inference.distant.raw_rows import raw_rows
from gls_airr.inference.distant.relatives import Relatives
from gls_airr.inference.distant.working_reference import working_reference
from gls_airr.inference.families import distances
from gls_airr.inference.masks.glance import j_glance, sampled, v_glance
from gls_airr.inference.profile.sites import Profile
from gls_airr.inference.repertoire import Repertoire
from gls_airr.inference.sample import Sample, read_sample
from gls_airr.inference.settings import CloneOptions
from gls_airr.inference.species import IN_USE
from gls_airr.loci import SEGMENTS
from gls_airr.reference.likely_genes import radius

Part = tuple[str, str]
"""A locus and one of its segments."""
Drafts = dict[Part, list[Draft]]

_MOST_ROUNDS = 6
# Another round follows while the drafts bring in so many more reads.
_GROWTH = 1.01
# A copy shows this share of the bases that the usual clone does.
_WHOLE = 0.9


def adapted(
    sample: Sample,
    source: RecordSource,
    profile: Profile | None = None,
    threads: int = 1,
    progress: Callable[[str], None] = lambda _: None,
) -> Sample:
    """The sample aligned to its own genes, where the reference is far from them; else the same."""
    if sample.options.no_drafts:
        return sample
    relatives = {
        (locus, segment.name): Relatives(repertoire.known(segment.name))
        for locus, repertoire in sample.repertoires.items()
        for segment in far_segments(repertoire, sample.options)
    }
    if not relatives:
        return sample
    given = next(iter(sample.repertoires.values())).reference

    def read(kept: Iterable[Allele], drafts: Drafts) -> Sample:
        working = working_reference(given, kept, drafts.values())
        return read_sample(source, working, sample.options, threads)

    progress("Drafting the genes: round 1")
    latest, drafts = sample, _drafts(source, sample.repertoires, relatives)
    for number in range(2, _MOST_ROUNDS + 1):
        progress(f"Drafting the genes: round {number}")
        before, latest = latest, read(given.alleles, drafts)
        drafts = _drafts(source, latest.repertoires, relatives)
        if _aligned(latest) < _GROWTH * _aligned(before):
            break
    kept = [allele for allele in given.alleles if (allele.locus, allele.segment) not in drafts]
    for part, own in drafts.items():
        locus, segment = part
        if SEGMENTS[segment].measures_load:
            sites = profile.sites.get(part) if profile else None
            drafts[part] = proofread(own, relatives[part], sites)
        shown = _borne_out(latest.repertoires[locus], [d.variant.allele for d in drafts[part]])
        kept += shown.intersection(relatives[part].frame.alleles)
    if not any(draft.variant.changes for own in drafts.values() for draft in own):
        return sample
    final = read(kept, drafts)
    said = [warning for warning in sample.warnings if IN_USE in warning]
    final.warnings[:0] = [*_notes(final, drafts), *said]
    return final


def _aligned(sample: Sample) -> int:
    return sum(map(len, sample.repertoires.values()))


def _drafts(
    source: RecordSource, repertoires: Mapping[str, Repertoire], relatives: Mapping[Part, Relatives]
) -> Drafts:
    """For each part that has enough clones for any.

    No automatic mask is used: against a far reference, it would take divergence for a primer.
    """
    far = [each for locus, each in repertoires.items() if any(p[0] == locus for p in relatives)]
    aligner = Aligner(next(iter(repertoires.values())).reference)
    return {
        part: drafts
        for part, raw in raw_rows(source, aligner, far).items()
        if part in relatives and (drafts := list(drafts_of(raw, relatives[part])))
    }


def _borne_out(repertoire: Repertoire, drafts: Sequence[Allele]) -> set[Allele]:
    """The alleles that some clone is a copy of, or prefers to a draft of the same gene.

    Any other would only gather the clones of rare genes, and be called for them.
    """
    reads = sampled(find_clones(repertoire, CloneOptions()))
    if drafts[0].kind.numbered:
        seen = v_glance(repertoire, reads)
    else:
        seen = j_glance(repertoire, reads[repertoire.reads.j_call[reads] >= 0])
    shown = count_true(seen.rows < UNKNOWN)
    copied = seen.nearest[~seen.wrong.any(axis=1) & (shown >= _WHOLE * np.median(shown))]
    near = distances(seen.frame.rows, Frame(drafts).rows).min(axis=1) <= radius(drafts[0])
    return {seen.frame.alleles[i] for i in np.union1d(copied, seen.nearest[near[seen.nearest]])}


def _notes(sample: Sample, parts: Collection[Part]) -> Iterator[str]:
    for locus, repertoire in sample.repertoires.items():
        # J is drafted wherever V is far, but its drafts may all be the reference's alleles.
        tried = [segment for name, segment in SEGMENTS.items() if (locus, name) in parts]
        if not (far := [segment.name for segment in tried if repertoire.has_drafts(segment)]):
            continue
        yield (
            f"{locus}: the {' and '.join(far)} genes are far from the reference, "
            "as another species' are, so they were found from the reads. A gene with few clones "
            "is missed, and the grouping of alleles into genes is a guess."
        )
        reads = repertoire.reads
        flanks = {"before V": reads.has_leader, "after J": reads.has_constant}
        if bare := [where for where, flanked in flanks.items() if flanked.mean() < 0.5]:
            yield (
                f"{locus}: most reads hold little {' or '.join(bare)}, and a primer there would "
                "pass for the subject's own bases. If the library has such primers, give their "
                "length with --mask-5prime or --mask-3prime."
            )

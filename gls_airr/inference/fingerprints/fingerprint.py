"""All that is needed of a sample to compare it with others, small enough for summary.json."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from gls_airr.alignment.fates import Fate
from gls_airr.bases import Ints
from gls_airr.germline import Allele
from gls_airr.inference.clones import Clones, find_clones
from gls_airr.inference.fingerprints.counts import Counts, count_clones
from gls_airr.inference.fingerprints.shares import find_guest, weigh_locus
from gls_airr.inference.repertoire import Repertoire
from gls_airr.inference.sample import Sample
from gls_airr.inference.settings import CloneOptions

# More clones of a locus would add time, and little evidence.
_MAX_CLONES = 30_000
# No one allele is trusted further, since a library can fake or hide one.
_MAX_LOG_RATIO = 10.0


class Marker(NamedTuple):
    """Log likelihood ratios for one reference allele."""

    presence: float
    """That the sample's person carries it."""
    sign: float
    """That the sample has a guest who does."""


@dataclass(frozen=True)
class LocusPrint:
    clones: int
    median_mutations: float
    markers: Mapping[str, Marker]


@dataclass(frozen=True)
class Fingerprint:
    name: str
    records: int
    used: int
    loci: Mapping[str, LocusPrint]
    guest_odds: float = 0.0
    """The log odds that some of its clones are of a second person, whoever that is."""
    guest_share: float = 0.0

    @property
    def clones(self) -> int:
        return sum(locus.clones for locus in self.loci.values())


class Tally(NamedTuple):
    """One locus of some records."""

    alleles: tuple[Allele, ...]
    counts: Counts
    loads: Ints
    """Each clone's V mutations."""


def tally(sample: Sample, options: CloneOptions, records: range | None = None) -> dict[str, Tally]:
    """For each locus that the records have, by default all the sample's."""
    tallies = {}
    for locus, repertoire in sample.repertoires.items():
        reads = _one_a_clone(repertoire, find_clones(repertoire, options), records)
        if len(reads):
            frame, step = repertoire.v_frame, -(-len(reads) // _MAX_CLONES)
            counts = count_clones(repertoire, reads[::step], frame)
            tallies[locus] = Tally(frame.alleles, counts, repertoire.reads.mismatches[reads])
    return tallies


def _one_a_clone(repertoire: Repertoire, clones: Clones, records: range | None) -> Ints:
    if records is None:
        return clones.representative
    start, stop = np.searchsorted(repertoire.reads.record, (records.start, records.stop))
    best, first = clones.representative, np.full(len(clones.representative), stop)
    np.minimum.at(first, clones.label[start:stop], np.arange(start, stop))
    reads: Ints = np.where((start <= best) & (best < stop), best, first)[first < stop]
    return reads


def fingerprint(name: str, fates: Ints, tallies: Mapping[str, Tally]) -> Fingerprint:
    used = int((fates == Fate.USED).sum())
    if not tallies:
        return Fingerprint(name, len(fates), used, {})
    weighed = [weigh_locus(each.counts, each.alleles) for each in tallies.values()]
    guest = find_guest(weighed)
    loci = {}
    for (locus, each), one, signs in zip(tallies.items(), weighed, guest.signs, strict=True):
        ratios = np.clip([one.presence, signs], -_MAX_LOG_RATIO, _MAX_LOG_RATIO).T.round(1) + 0.0
        markers = {
            "_".join(allele.name.split()): Marker(*pair)
            for allele, pair in zip(each.alleles, ratios.tolist(), strict=True)
            if any(pair)
        }
        loci[locus] = LocusPrint(len(each.loads), float(np.median(each.loads)), markers)
    return Fingerprint(
        name, len(fates), used, loci, round(guest.log_odds, 1), round(guest.share, 3)
    )


def as_json(sample: Fingerprint) -> dict[str, Any]:
    loci = {
        locus: {
            **vars(each),
            "markers": " ".join(f"{name}:{a:g}:{b:g}" for name, (a, b) in each.markers.items()),
        }
        for locus, each in sample.loci.items()
    }
    return {**vars(sample), "loci": loci}


def from_json(saved: Any) -> Fingerprint:
    """Raises ValueError if it is not what `as_json` gives."""
    try:
        loci = {
            str(locus): LocusPrint(
                _count(each["clones"]), _finite(each["median_mutations"]), _markers(each["markers"])
            )
            for locus, each in saved["loci"].items()
        }
        counts = _count(saved["records"]), _count(saved["used"])
        guest = _finite(saved["guest_odds"]), _finite(saved["guest_share"])
        return Fingerprint(str(saved["name"]), *counts, loci, *guest)
    except (AttributeError, KeyError, OverflowError, TypeError) as error:
        raise ValueError(str(error)) from None


def _markers(text: str) -> dict[str, Marker]:
    items = (item.rsplit(":", 2) for item in text.split())
    markers = {name: Marker(float(presence), float(sign)) for name, presence, sign in items}
    if not (np.abs(list(markers.values())) <= _MAX_LOG_RATIO).all():
        raise ValueError("a marker is out of range")
    return markers


def _finite(value: Any) -> float:
    if not abs(float(value)) < 1e15:
        raise ValueError(f"{value} is out of range")
    return float(value)


def _count(value: Any) -> int:
    return max(int(_finite(value)), 0)

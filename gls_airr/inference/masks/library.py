"""The masks that a locus's reads call for, each with its warning."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any, NamedTuple

from gls_airr.bases import Ints
from gls_airr.inference.clones import find_clones
from gls_airr.inference.masks.blanking import blanked
from gls_airr.inference.masks.glance import sampled
from gls_airr.inference.masks.joins import joins
from gls_airr.inference.masks.primers import primers
from gls_airr.inference.masks.windows import poor_windows
from gls_airr.inference.repertoire import Repertoire
from gls_airr.inference.sample import Sample
from gls_airr.inference.settings import CloneOptions, ReadOptions
from gls_airr.options import flag_name

# A seam passes for a primer, and a primer for a poor window, so each is blanked before the next.
_SEARCHES = (joins, primers, poor_windows)


class Masked(NamedTuple):
    repertoire: Repertoire
    warnings: list[str]


def mask_library(
    repertoire: Repertoire,
    clone_options: CloneOptions,
    options: ReadOptions,
    warn_only: bool = False,
) -> Masked:
    """The repertoire without the bases that look foreign; the same one if none does."""
    key = clone_options, options, warn_only
    if key not in repertoire.masked:
        chosen = sampled(find_clones(repertoire, clone_options))
        masked, warnings = _mask(repertoire, chosen, options, warn_only)
        # A repertoire that held itself would outlive its last use.
        repertoire.masked[key] = None if masked is repertoire else masked, warnings
    kept, warnings = repertoire.masked[key]
    return Masked(repertoire if kept is None else kept, warnings)


def as_judged(sample: Sample, recorded: Mapping[str, Any]) -> Sample:
    """The sample as the run saw it whose summary has these options, for its plots and exports."""
    if not recorded.get("refine", True):
        return sample
    reads, clones = (recorded.get(step) for step in ("reads", "clones"))
    off: dict[str, Any] = {
        name: True
        for name in asdict(sample.options)
        if isinstance(reads, dict) and reads.get(name) is True
    }
    options = replace(sample.options, **off)
    clone_options = CloneOptions(clones["junction_distance"]) if clones else CloneOptions()
    masked = {
        locus: mask_library(repertoire, clone_options, options).repertoire
        for locus, repertoire in sample.repertoires.items()
    }
    return replace(sample, repertoires=masked)


def _mask(repertoire: Repertoire, chosen: Ints, options: ReadOptions, warn_only: bool) -> Masked:
    # Bases that one mask is told to leave are not for the next to find.
    warnings, searched = [], repertoire
    for search in _SEARCHES:
        for suspect in search(searched, chosen):
            all_on, searched = searched is repertoire, blanked(searched, suspect)
            flag = flag_name(suspect.switch)
            if warn_only or getattr(options, suspect.switch):
                cause = "--no-refine" if warn_only else flag
                outcome = f"They were used, because of {cause}: distrust any novel allele there"
            else:
                repertoire = searched if all_on else blanked(repertoire, suspect)
                outcome = f"They were ignored ({flag} would use them)"
            warnings.append(f"{repertoire.locus}: {suspect.sign}. {outcome}. {suspect.advice}.")
    return Masked(repertoire, warnings)

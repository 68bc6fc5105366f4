"""A mutation profile for drafts, whose genes no profile names."""

from collections.abc import Collection, Iterable

import numpy as np

from gls_airr.alignment.frames import V_WIDTH
from gls_airr.bases import Ints
from gls_airr.germline import Allele
from gls_airr.inference.profile.sites import CONTEXT, Profile, Sites, joined, sites_of


def lent_to(profile: Profile, drafts: Collection[Allele]) -> Profile:
    """With sites for each gene of the drafts that it lacks."""
    sites = dict(profile.sites)
    for part, own in profile.sites.items():
        alleles = sorted((a for a in drafts if (a.locus, a.segment) == part), key=lambda a: a.name)
        named = set(own.gene.tolist())
        if new := {a.gene: sites_of(a, V_WIDTH)[1] for a in alleles if a.gene not in named}:
            sites[part] = with_borrowed(own, new.values())
    return Profile(profile.name, sites)


def with_borrowed(profile: Sites, borrowers: Iterable[Sites]) -> Sites:
    """Each borrower, a gene, gets the counts of the profile's gene that shares most contexts.

    How far they hold for it is for the sample to show, as with any profile.
    """
    keys, gene_of = _keys(profile), np.unique(profile.gene, return_inverse=True)[1]
    parts = [profile]
    for sites in borrowers:
        shared = np.bincount(gene_of, np.isin(keys, _keys(sites), kind="table"))
        lent = profile.where(gene_of == shared.argmax())
        parts.append(lent._replace(gene=np.full(len(lent.gene), sites.gene[0])))
    return joined(parts)


def _keys(sites: Sites) -> Ints:
    keys: Ints = sites.position.astype(np.int64) * 4**CONTEXT + sites.context
    return keys

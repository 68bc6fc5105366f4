"""The reference that a far sample is aligned to: its drafts, beside some of the user's alleles."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields

from gls_airr.germline import LOCI, Allele, Reference, of_locus
from gls_airr.inference.distant.drafts import Draft
from gls_airr.inference.distant.names import short_names
from gls_airr.reference.curation import in_order
from gls_airr.reference.likely_genes import in_likely_genes


@dataclass(frozen=True, kw_only=True)
class WorkingReference(Reference):
    given: Reference
    """The user's. Findings are stated against it."""
    certainty: Mapping[str, float] = field(compare=False)
    """By name, that of each draft."""

    def named(self, name: str) -> Allele | None:
        return self.given.named(name) or super().named(name)


def working_reference(
    given: Reference, kept: Iterable[Allele], parts: Iterable[Sequence[Draft]]
) -> WorkingReference:
    """Each part has the drafts of one locus and segment, the commonest first."""
    alleles, certainty, new = list(kept), {}, []
    for drafts in parts:
        for allele, draft in zip(short_names(d.variant for d in drafts), drafts, strict=True):
            if not draft.variant.changes:
                alleles.append(allele)
            elif allele.name not in certainty:
                certainty[allele.name] = draft.certainty
                new.append(allele)
    new = in_likely_genes(new)
    values = {item.name: getattr(given, item.name) for item in fields(given)}
    values["alleles"] = in_order(dict.fromkeys([*alleles, *new]))
    # A draft is one still in a locus that shares it.
    values["drafts"] = frozenset(allele for locus in LOCI for allele in of_locus(new, locus))
    return WorkingReference(**values, given=given, certainty=certainty)

"""Template allele removal: if all its reads carry a new allele's SNPs, it was a stand-in."""

from collections.abc import Sequence

from gls_airr.germline import Allele
from gls_airr.inference.paper.multiple_hypotheses import Site
from gls_airr.inference.paper.new_alleles import Call
from gls_airr.inference.settings import TemplateOptions


def remove_templates(
    alleles: Sequence[Allele], calls: Sequence[Call], options: TemplateOptions
) -> tuple[Allele, ...]:
    absent = {
        call.template.sequence
        for call in calls
        if call.sites and not call.objection and all(_in_all_reads(s, options) for s in call.sites)
    }
    return tuple(allele for allele in alleles if allele.sequence not in absent)


def _in_all_reads(site: Site, options: TemplateOptions) -> bool:
    intercept_reach = max(options.intercept_tolerance, site.intercept_error)
    slope_reach = max(options.slope_tolerance, site.slope_error)
    return (
        abs(site.intercept - options.absent_intercept) <= intercept_reach
        and abs(site.slope - options.absent_slope) <= slope_reach
    )

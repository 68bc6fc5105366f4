from dataclasses import replace

import numpy as np
import pytest
from reporting.support import Case, plain, simulated, unusual

from gls_airr.alignment.frames import CORE, first_column, framed
from gls_airr.bases import differ
from gls_airr.inference.findings import POSSIBLE, Finding
from gls_airr.inference.naming import substituted
from gls_airr.reporting.evidence.accumulation import Accumulation, accumulations
from gls_airr.reporting.evidence.contrast import contrast
from gls_airr.reporting.sections.sample import coverage


def plots(case: Case, finding: Finding) -> list[Accumulation]:
    census = case.census()
    found = contrast(finding, census)
    assert found
    return accumulations(found, census, 24)


def share(plot: Accumulation, loads: slice) -> float:
    return float(plot.mutated[loads].sum() / plot.totals[loads].sum())


def test_a_novel_allele_steps_up_at_its_number_of_snps() -> None:
    finding = next(f for f in plain().novel() if len(f.changes) == 3)
    whole, *positions = plots(plain(), finding)
    assert share(whole, slice(0, 3)) == pytest.approx(0.5, abs=0.15)
    assert [plot.title for plot in positions] == list(finding.changes)
    for plot in positions:
        assert (plot.step, len(plot.totals)) == (3, 13)
        assert share(plot, slice(0, 3)) < 0.1 and share(plot, slice(3, None)) > 0.45
        assert (fits := plot.fits()) and fits.ratio[0] > 2.75


def test_a_candidate_has_the_plots_that_it_would_have_if_called() -> None:
    finding = next(f for f in plain().novel() if len(f.changes) == 1)
    case = plain().demoted(finding, POSSIBLE, "too few clones")
    for called, possible in zip(
        plots(plain(), finding), plots(case, case.genotype.candidates[0]), strict=True
    ):
        assert np.array_equal(called.mutated, possible.mutated)
        assert np.array_equal(called.totals, possible.totals)


def test_a_hot_spot_climbs_from_zero() -> None:
    census = plain().census()
    template = max(census.v_alleles, key=lambda allele: len(census.clones_of(allele)))
    rows = census.repertoire.v_rows(census.clones_of(template))[:, first_column(template) : CORE]
    counts = np.array([(rows == base).sum(axis=0) for base in range(4)])
    counts[counts.argmax(axis=0), np.arange(counts.shape[1])] = 0
    base, index = map(int, np.unravel_index(counts.argmax(), counts.shape))
    allele = substituted(template, {first_column(template) + index: base})
    change = (allele.name.rpartition("_")[2],)
    whole, _ = plots(plain(), Finding(allele, POSSIBLE, 0.1, template.name, change))
    assert share(whole, slice(0, 1)) < share(whole, slice(4, None)) / 2


def test_sixteen_snps_each_get_a_plot_that_reaches_past_the_step() -> None:
    finding = next(f for f in unusual().novel() if len(f.changes) == 16)
    positions = plots(unusual(), finding)[1:]
    assert [(plot.step, len(plot.totals)) for plot in positions] == [(16, 26)] * 16
    assert all(share(plot, slice(16, None)) > 0.8 for plot in positions)


def test_indels_and_j_alleles_are_level() -> None:
    findings = [f for f in unusual().genotype.called if f.novel and len(f.changes) == 1]
    assert sorted(f.changes[0][:3] for f in findings if f.allele.segment == "V") == ["del", "ins"]
    assert len(findings) == 3
    for finding in findings:
        case = unusual().demoted(finding, POSSIBLE, "too few clones")
        for (plot,) in plots(unusual(), finding), plots(case, case.genotype.candidates[0]):
            assert plot.step == 0
            assert share(plot, slice(0, 3)) == pytest.approx(0.5, abs=0.12)
            assert share(plot, slice(3, None)) == pytest.approx(0.5, abs=0.12)


def test_the_plot_reaches_higher_loads_when_all_reads_are_mutated() -> None:
    case = simulated("sparse", reads=300, mutation_rate=0.08, load_spread=0.2)
    whole, position = plots(case, case.novel()[0])
    assert whole.totals[:10].sum() < 10 and len(whole.totals) > 25
    assert position.totals.sum() > 230


def test_a_few_clones_get_no_fit() -> None:
    few = np.array([0, 1, 0, 0, 2, 0, 0, 1, 0, 0, 0])
    assert Accumulation("A1C", 1, few, few).fits() is None
    assert Accumulation("A1C", 1, 200 * few, 200 * few).fits()


def test_a_known_allele_is_compared_with_its_neighbour() -> None:
    novel = next(f for f in plain().novel() if len(f.changes) == 1)
    known = next(f for f in plain().genotype.called if f.allele.name == novel.template)
    case = plain().demoted(known, POSSIBLE, "too few clones")
    candidate = replace(case.genotype.candidates[0], compared_with=novel.allele.name)
    old, *position, new = novel.changes[0]
    assert plots(case, candidate)[1].title == f"{new}{''.join(position)}{old}"


def test_coverage_is_in_imgt_positions() -> None:
    case = simulated("sparse", reads=200, cut_5prime=60, cut_spread=0.0, mutation_rate=0.01)
    shares = coverage(case.census())
    # Sixty bases, and the gap at codon 10.
    assert len(shares) == 312 and shares[:63].max() == 0 and shares[63:].min() > 0.97


def test_mismatches_from_a_few_columns_are_those_of_whole_rows() -> None:
    for case in plain(), unusual():
        census = case.census()
        reads, alleles = np.arange(len(census.repertoire)), census.repertoire.known("V")[::40]
        rows = census.repertoire.v_rows(reads)[:, :CORE]
        for chosen in alleles, census.v_alleles[:1]:
            whole = [differ(rows, framed(allele)[:CORE]).sum(axis=1) for allele in chosen]
            assert np.array_equal(census.mismatches(reads, chosen), whole)

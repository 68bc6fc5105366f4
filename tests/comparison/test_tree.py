from io import StringIO
from itertools import combinations

import numpy as np
import pytest
from Bio import Phylo

from gls_airr.comparison.matching import compare
from gls_airr.comparison.sets import SetReader
from gls_airr.comparison.tree import build_tree, join_neighbours, newick
from gls_airr.comparison.tree_plot import leaf_kind
from gls_airr.reference.loading import load_reference

HUMAN = load_reference("human")
V = {allele.name: allele.sequence for allele in HUMAN.select("V")}
READER = SetReader(HUMAN)


def parsed(root):
    return Phylo.read(StringIO(newick(root)), "newick")


def named(label, *names):
    return READER.from_records(label, {name: V[name] for name in names})


def test_neighbour_joining_recovers_an_additive_tree():
    true = Phylo.read(StringIO("(((a:2,b:7):3,c:1):2,(d:4,(e:1,f:9):2):1);"), "newick")
    names = list("fbdace")
    distances = np.array([[true.distance(x, y) for x in names] for y in names])
    tree = parsed(join_neighbours(names, distances))
    for x, y in combinations(names, 2):
        assert tree.distance(x, y) == pytest.approx(true.distance(x, y))


def test_families_hang_from_the_root_with_no_length():
    names = ["IGHV1-2*02", "IGHV1-2*04", "IGHV1-18*01", "IGHV3-23*01", "IGKV1-5*01"]
    tree = parsed(build_tree(compare([named("s", *names)], READER.known).matches))
    families = [(clade.name, clade.branch_length) for clade in tree.root.clades]
    assert families == [("IGHV1", 0), ("IGHV3", 0), ("IGKV1", 0)]
    assert sorted(leaf.name for leaf in tree.get_terminals()) == sorted(names)
    assert tree.distance({"name": r"IGHV1-2\*02"}, {"name": r"IGHV1-2\*04"}) == pytest.approx(1)


def test_names_stay_text_in_newick():
    names = ["a_b", "x:1,(y);", "[z]"]
    tree = parsed(join_neighbours(names, 1 - np.eye(3)))
    assert sorted(leaf.name for leaf in tree.get_terminals()) == sorted(names)
    assert newick(join_neighbours(["it's"], np.zeros((1, 1)))) == "'it''s':0.000;\n"


def test_leaves_are_coloured_by_the_sets_that_hold_them():
    sets = [named("x", "IGHV1-2*02", "IGHV3-23*01"), named("y", "IGHV1-2*02", "IGHV4-34*01")]

    def legend(truth):
        comparison = compare(sets, READER.known, truth)
        return [leaf_kind(comparison, match)[1] for match in comparison.matches]

    assert legend(None) == ["in both sets", "only in x", "only in y"]
    truth = named("truth", "IGHV1-2*02", "IGHV3-23*01", "IGHV6-1*01")
    assert legend(truth) == ["correct", "true, missing from some sets", "spurious", "missing"]

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from gls_airr.bases import scramble
from gls_airr.inference.grouping import batches, by_label, first_linked
from gls_airr.inference.masks.glance import lower_quartile


@given(st.lists(st.tuples(st.integers(0, 39), st.integers(0, 39)), max_size=60))
def test_links_give_the_components_that_scipy_finds(pairs):
    first, second = np.array(pairs, int).reshape(-1, 2).T
    graph = coo_array((np.ones(len(pairs)), (first, second)), (40, 40))
    labels = connected_components(graph, directed=False)[1].tolist()
    assert first_linked(40, [(first, second)]).tolist() == [labels.index(x) for x in labels]


def test_a_long_chain_in_any_order_is_one_component():
    chain = np.random.default_rng(1).permutation(50_000)
    assert not first_linked(len(chain), [(chain[1:], chain[:-1])]).any()


@given(st.lists(st.integers(-1, 5)))
def test_each_label_gets_its_items_in_order(labels):
    expected = [[i for i, x in enumerate(labels) if x == label] for label in range(5)]
    assert [own.tolist() for own in by_label(np.array(labels, np.int16), 5)] == expected


def test_batches_hold_whole_kinds_and_sort_them_stably():
    rng = np.random.default_rng(2)
    kind, keys = scramble(rng.geometric(0.3, 40_000)), scramble(rng.integers(0, 500, 40_000))
    reads, ordered = np.flatnonzero(rng.random(40_000) < 0.9), []
    for batch in batches(reads, kind):
        ordered.append(own := batch.reads[batch.in_order(keys[batch.reads])])
        assert (batch.alike == (kind[own[1:]] == kind[own[:-1]])).all()
    assert len(ordered) > 2
    assert (np.concatenate(ordered) == reads[np.lexsort((keys[reads], kind[reads]))]).all()
    assert batches(reads[:0], kind) == []


@given(st.lists(st.integers(0, 300), min_size=1))
def test_the_lower_quartile_is_numpys_rounded_down(values):
    assert lower_quartile(np.array(values, np.int16)) == int(np.quantile(values, 0.25))

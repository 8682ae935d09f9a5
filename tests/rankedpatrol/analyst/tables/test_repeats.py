import numpy as np

from rankedpatrol.analyst.tables import repeats


def test_as_many_are_kept_as_any_one_source_has():
    keys, sources = np.array([7, 7, 8, 7, 7, 7, 9]), np.array([0, 0, 0, 1, 1, 1, 1])
    assert np.flatnonzero(repeats.first_copies([keys], sources)).tolist() == [0, 1, 2, 5, 6]
    assert np.flatnonzero(repeats.firsts([keys])).tolist() == [0, 2, 6]

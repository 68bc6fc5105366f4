"""Excluded bases on the 5′ and 3′ ends: every read that is binned covers the same span."""

import numpy as np

from gls_airr.bases import Ints


def shared_span(starts: Ints, stops: Ints, excluded_fraction: float) -> tuple[int, int]:
    """The columns that all but a fraction of the reads reach, at each end."""
    spared = int(excluded_fraction * len(starts))
    return int(np.sort(starts)[-1 - spared]), int(np.sort(stops)[spared])

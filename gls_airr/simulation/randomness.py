"""Independent random streams, so that one option leaves the rest of a sample as it was."""

from zlib import crc32

import numpy as np
from numpy.random import Generator

from gls_airr.bases import Floats, Ints


def stream(seed: int, *purpose: str | int) -> Generator:
    return np.random.default_rng([seed, *(crc32(str(word).encode()) for word in purpose)])


def poisson_events(rng: Generator, expected: Floats) -> Ints:
    """The index of each item, once for each event that happens to it."""
    return np.repeat(np.arange(len(expected)), rng.poisson(expected))

"""Molecules as a MiSeq reads them from both ends."""

import numpy as np

from gls_airr.bases import decode, encode, reverse_complement

_ADAPTER = "AGATCGGAAGAGCACACGTCTGAACTCCAGTCAC"
_GOOD, _POOR = (30, 39), (7, 20)
# The share of poor calls at the first and the last base of R1 and of R2.
_POOR_SHARES = (0.01, 0.25), (0.02, 0.5)


def mates(molecules, length, seed=None):
    """Lists of (read, qualities) for R1 and R2. With a seed, calls err as their scores say."""
    rng = None if seed is None else np.random.default_rng(seed)
    ends = molecules, map(reverse_complement, molecules)
    return [
        [_read((molecule + _ADAPTER).ljust(length, "G")[:length], shares, rng) for molecule in end]
        for end, shares in zip(ends, _POOR_SHARES, strict=True)
    ]


def _read(bases, shares, rng):
    count = len(bases)
    if rng is None:
        return bases, "I" * count
    # Quality falls towards the end of a read, and some reads are worse throughout.
    share = (shares[0] + shares[1] * np.linspace(0, 1, count) ** 4) * rng.gamma(2, 0.5)
    poor = rng.random(count) < share
    scores = np.where(poor, rng.integers(*_POOR, count), rng.integers(*_GOOD, count))
    codes = encode(bases).copy()
    wrong = (rng.random(count) < 10 ** (-scores / 10)) & (codes < 4)
    # A and C are mostly taken for each other, as are G and T.
    codes[wrong] ^= rng.choice(np.array([1, 2, 3], np.uint8), wrong.sum(), p=[0.6, 0.2, 0.2])
    return decode(codes), (scores + 33).astype(np.uint8).tobytes().decode()


def fastq(reads, ids):
    return "".join(f"@{i}\n{read}\n+\n{q}\n" for i, (read, q) in zip(ids, reads, strict=True))


def write_mates(folder, ends, id_format="M1:{number} {end}:N:0:1", name="R"):
    paths = [folder / f"{name}{end}.fastq" for end in (1, 2)]
    for end, (path, reads) in enumerate(zip(paths, ends, strict=True), 1):
        ids = [id_format.format(number=number, end=end) for number in range(len(reads))]
        path.write_text(fastq(reads, ids))
    return paths

"""Time all-pairs phase locking beside mne-connectivity: python benchmarks/phase_locking.py

The peer works a trial at a time, so it gets the first 60 trials and its time is scaled up.
With --all it gets all 1,200, which takes minutes.
"""

from _timing import best_of, print_machine, print_table

# isort: split
import sys

import numpy as np
from mne_connectivity import spectral_connectivity_time

from eegrepro.features.phase import phase_locking
from eegrepro.preprocess import butterworth

SFREQ = 500
SHAPE = (1200, 32, 550)


def peer(x, freqs):
    return spectral_connectivity_time(
        x, freqs, "plv", sfreq=SFREQ, faverage=True, n_cycles=5.0, verbose=False
    )


if __name__ == "__main__":
    print_machine("scipy", "mne-connectivity")
    trials = np.random.default_rng(0).standard_normal(SHAPE)
    some = trials if "--all" in sys.argv else trials[:60]
    beta = np.empty(SHAPE)

    def band_pass():
        for part, out in zip(np.split(trials, 60), np.split(beta, 60), strict=True):
            out[:] = butterworth(part, SFREQ, 13, 30, order=10)

    filtering = best_of(band_pass, 1)
    locking = best_of(lambda: phase_locking(beta), 2)
    peer(trials[:1], [20.0])
    rows = []
    for label, freqs in {"1 wavelet": [20.0], "5 wavelets": np.linspace(13, 30, 5)}.items():
        theirs = best_of(lambda freqs=freqs: peer(some, freqs), 1) * len(trials) / len(some)
        ratios = [f"{theirs / ours:.0f}x" for ours in (locking, filtering + locking)]
        rows.append([label, f"{theirs:.0f}", *ratios])
    print(f"Ours on 1,200 x 32 x 550: {locking:.2f} s, after {filtering:.2f} s to filter 13-30 Hz")
    print(f"The peer's time includes its wavelets, and was measured on {len(some):,} trials.\n")
    print_table(["Peer's band", "Peer, s", "Speed-up", "With our filter"], rows)

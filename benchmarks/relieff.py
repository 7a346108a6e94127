"""Time ReliefF beside skrebate, and alone at a paper's size: python benchmarks/relieff.py"""

from _timing import best_of, print_machine, print_table

# isort: split
import resource
import sys

import numpy as np
import skrebate

from eegrepro.selection import ReliefF

N_FEATURES = 456


def problem(n_samples):
    """Two classes of Gaussian noise that differ in the first 20 features."""
    X = np.random.default_rng(0).standard_normal((n_samples, N_FEATURES))
    y = np.arange(n_samples) % 2
    X[:, :20] += 0.5 * y[:, None]
    return X, y


def peak_megabytes():
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)


if __name__ == "__main__":
    print_machine("scikit-learn", "skrebate")
    small, large = problem(1_000), problem(25_000)
    ours, peer = ReliefF().fit(*small), skrebate.ReliefF(n_neighbors=10, n_jobs=1)
    our_time = best_of(lambda: ours.fit(*small), 7)
    large_time = best_of(lambda: ReliefF().fit(*large), 2)
    peak = peak_megabytes()  # before the peer runs
    peer_time = best_of(lambda: peer.fit(*small), 1)
    print_table(
        ["Size", "skrebate, s", "Ours, s", "Speed-up"],
        [
            ["1,000 x 456", f"{peer_time:.1f}", f"{our_time:.3f}", f"{peer_time / our_time:.0f}x"],
            ["25,000 x 456", "", f"{large_time:.1f}", ""],
        ],
    )
    error = np.abs(ours.feature_importances_ - peer.feature_importances_).max()
    print(f"Largest difference from skrebate's weights: {error:.0e}")
    print(f"Peak memory of the whole process at 25,000 x 456: {peak:.0f} MB")

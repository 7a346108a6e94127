"""Time kernel NNLS beside scipy.optimize.nnls: python benchmarks/kernel_nnls.py"""

from _timing import best_of, print_machine, print_table

# isort: split
import numpy as np
from scipy.linalg import cholesky, solve_triangular
from scipy.optimize import nnls
from sklearn.metrics.pairwise import rbf_kernel
from sklearn.preprocessing import scale

from eegrepro.models.nnls import KernelNNLS

N_TRAIN, N_TEST, N_PEER = 1_400, 350, 5


def problem(n_features, people=30):
    """Windows scattered around each person's signature."""
    rng = np.random.default_rng(0)
    person = rng.integers(people, size=N_TRAIN + N_TEST)
    X = rng.standard_normal((people, n_features))[person]
    X = scale(X + rng.standard_normal(X.shape))
    return X[:N_TRAIN], person[:N_TRAIN] % 2, X[N_TRAIN:]


def compare(n_features):
    train, y, test = problem(n_features)
    model = KernelNNLS().fit(train, y)
    ours = model.coefficients(test)
    K, k = (rbf_kernel(rows, train, gamma=model.gamma_) for rows in (train, test[:N_PEER]))
    # SciPy minimises |Ax - b|, which is the same problem when A'A = K and A'b = k.
    # It gets A and b for nothing, while our time includes making K and k.
    A = cholesky(K)
    targets, theirs = solve_triangular(A, k.T, trans="T").T, []
    slow = best_of(lambda: theirs.extend(nnls(A, b)[0] for b in targets), 1) / N_PEER
    fast = best_of(lambda: model.fit(train, y).coefficients(test), 3) / N_TEST

    def objective(x):
        return ((x @ K / 2 - k) * x).sum(axis=1)

    error = np.abs(objective(ours[:N_PEER]) - objective(np.array(theirs))).max()
    in_use = (ours > 0).sum(axis=1).mean()
    times = [f"{1e3 * slow:.0f}", f"{1e3 * fast:.2f}", f"{slow / fast:.0f}x"]
    return [str(n_features), f"{in_use:.0f}", *times, f"{error:.0e}"]


if __name__ == "__main__":
    print_machine("scipy")
    print(f"For each test window, with {N_TRAIN:,} training windows\n")
    print_table(
        ["Features", "Weights above 0", "SciPy, ms", "Ours, ms", "Speed-up", "Objectives differ"],
        [compare(n_features) for n_features in (12, 60, 180)],
    )

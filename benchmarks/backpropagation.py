"""Time the two networks on one fold of a small study, beside scikit-learn's MLP.

The MLP takes the same number of full-batch steps with the same momentum, once for each start.
"""

from _timing import best_of, print_machine, print_table

# isort: split
import warnings

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPClassifier

from eegrepro.models.backpropagation import BackpropagationNetwork
from eegrepro.models.rbf import RBFNetwork


def compare(rows: int) -> list[str]:
    X = np.random.default_rng(0).standard_normal((rows + 2000, 6))
    y = X[:, 0] + X[:, 1] * X[:, 2] > 0
    train, unseen = (X[:rows], y[:rows]), (X[rows:], y[rows:])
    ours = BackpropagationNetwork(random_state=0)
    peers = [
        MLPClassifier(
            (ours.hidden_units,), "tanh", solver="sgd", batch_size=rows, shuffle=False,
            learning_rate_init=ours.learning_rate, nesterovs_momentum=False,
            max_iter=ours.epochs, n_iter_no_change=ours.epochs, random_state=start,
        )
        for start in range(ours.starts)
    ]  # fmt: skip
    seconds = [
        best_of(lambda: ours.fit(*train), 5),
        best_of(lambda: [peer.fit(*train) for peer in peers], 3),
        best_of(lambda: RBFNetwork().fit(*train), 5),
    ]
    scores = ours.score(*unseen), np.mean([peer.score(*unseen) for peer in peers])
    return [str(rows), *(f"{1000 * s:.1f}" for s in seconds), *(f"{s:.1%}" for s in scores)]


if __name__ == "__main__":
    warnings.simplefilter("ignore", ConvergenceWarning)
    print_machine("scikit-learn")
    print_table(
        ["rows", "ours (ms)", "MLP (ms)", "RBF (ms)", "our accuracy", "MLP accuracy"],
        [compare(rows) for rows in (92, 332)],
    )

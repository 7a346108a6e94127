"""Time the compiled learning rule beside plain NumPy: python benchmarks/cellular_learning.py"""

from _timing import best_of, print_machine, print_table

# isort: split
import numpy as np

from eegrepro.models.cellular import neighbourhood
from eegrepro.models.cellular_learning import learn_network

STEPS, RATE = 4000, 0.1


def in_numpy(targets: np.ndarray, links: np.ndarray, inputs: np.ndarray) -> np.ndarray:
    networks, cells = targets.shape[1:]
    exists = np.hstack([links, links, np.ones((cells, 1))])
    weights, total = np.zeros((2, networks, *exists.shape))
    x, one = np.zeros((networks, cells)), np.ones((networks, 1))
    for step in range(STEPS):
        k = step % len(targets)
        regressors = np.hstack([x.clip(-1, 1), inputs[k], one])
        x = (weights @ regressors[..., None])[..., 0]
        change = RATE * (targets[k] - x) / (1 + regressors**2 @ exists.T)
        weights += change[..., None] * regressors[:, None] * exists
        if step >= STEPS // 2:
            total += weights
    return total[..., :cells] / (STEPS // 2)


def compare(side: int) -> list[str]:
    u = np.random.default_rng(0).uniform(size=(121, 14, side**2))
    links = neighbourhood(side, side)

    def ours() -> np.ndarray:
        return learn_network(u[1:], links, inputs=u[:-1], rate=RATE, steps=STEPS).A

    def peer() -> np.ndarray:
        return in_numpy(u[1:], links, u[:-1])

    difference = np.abs(ours() - peer()).max()
    fast, slow = best_of(ours, 5), best_of(peer, 2)
    times = [f"{1e3 * fast:.1f}", f"{1e3 * slow:.0f}", f"{slow / fast:.0f}"]
    return [f"14 networks of {side} x {side}", *times, f"{difference:.0e}"]


if __name__ == "__main__":
    print_machine()
    header = [f"{STEPS} steps", "eegrepro (ms)", "NumPy (ms)", "ratio", "largest difference"]
    print_table(header, [compare(3), compare(4)])

"""Time EMD beside EMD-signal: python benchmarks/emd.py"""

from _timing import best_of, print_machine, print_table

# isort: split
import numpy as np
from PyEMD import EMD

from eegrepro.datasets import simulate
from eegrepro.features.sifting import emd
from eegrepro.preprocess.fir import apply_fir, design_fir

N_IMFS, N_SIFTS = 6, 10


def signals():
    """Series of 10,000 samples. Noise has the most extrema, so it is the hardest."""
    eeg = simulate({"anyone": 1}, ["Fp1", "C3", "P4", "O2"], 500, 20).example("anyone")
    return {
        "Simulated EEG, 0.5-70 Hz": apply_fir(eeg, design_fir(500, 0.5, 70).taps).data,
        "White noise": np.random.default_rng(0).standard_normal((4, 10_000)),
    }


def compare(name, batch):
    def peer():
        return np.array([EMD(FIXE=N_SIFTS).emd(x, max_imf=N_IMFS)[:N_IMFS] for x in batch])

    def ours():
        return emd(batch, N_IMFS, N_SIFTS)

    error = np.abs(ours() - peer()).max() / np.abs(batch).max()
    slow, fast = best_of(peer, 10) / len(batch), best_of(ours, 10) / len(batch)
    return [name, f"{1e3 * slow:.0f}", f"{1e3 * fast:.2f}", f"{slow / fast:.0f}x", f"{error:.0e}"]


if __name__ == "__main__":
    print_machine("EMD-signal")
    print(f"One series of 10,000 samples, {N_IMFS} IMFs, {N_SIFTS} sifts each\n")
    print_table(
        ["Signal", "EMD-signal, ms", "Ours, ms", "Speed-up", "Largest difference / peak"],
        [compare(name, batch) for name, batch in signals().items()],
    )

"""Time k-NN with exponent 3 beside scikit-learn: python benchmarks/minkowski_knn.py"""

from _timing import best_of, print_machine, print_table

# isort: split
import numpy as np
from sklearn.neighbors import KNeighborsClassifier

from eegrepro.models.minkowski import MinkowskiKNN

if __name__ == "__main__":
    print_machine("scikit-learn")
    train, test = np.split(np.random.default_rng(0).standard_normal((1200, 15)), [960])
    y = np.arange(len(train)) % 2
    peer, ours = (
        best_of(lambda model=model: model.fit(train, y).predict(test), 5)
        for model in (KNeighborsClassifier(10, p=3), MinkowskiKNN(10, p=3))
    )
    print_table(
        ["Train, test, features", "scikit-learn, ms", "Ours, ms", "Speed-up"],
        [["960, 240, 15", f"{1000 * peer:.0f}", f"{1000 * ours:.0f}", f"{peer / ours:.1f}x"]],
    )

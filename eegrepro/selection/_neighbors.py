"""Each sample's nearest neighbours in each class, by city-block distance."""

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import cdist


def nearest_by_class(x: NDArray[np.float64], labels: NDArray[np.intp], k: int) -> NDArray[np.int32]:
    out = np.full((len(x), labels.max() + 1, k), -1, np.int32)
    for c in range(out.shape[1]):
        members = np.flatnonzero(labels == c)
        for s in range(0, len(x), 256):
            d = cdist(x[s : s + 256], x[members], "cityblock")
            d[np.arange(s, s + len(d))[:, None] == members] = np.inf
            order = np.argsort(d, axis=1, kind="stable")[:, :k]
            found = np.isfinite(np.take_along_axis(d, order, 1))
            out[s : s + 256, c, : order.shape[1]] = np.where(found, members[order], -1)
    return out

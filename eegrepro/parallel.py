"""Work on people and folds side by side, on this machine or on a Dask cluster."""

import os
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, TypeVar

import sklearn  # noqa: F401  # loads the thread pools that _thread_pools must find
from joblib import Parallel, delayed, parallel_config
from threadpoolctl import ThreadpoolController

from eegrepro._progress import track
from eegrepro.errors import InputError

__all__ = ["parallel_map"]

T = TypeVar("T")


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()


def _on_one_thread(function: Callable[[Any], T], item: Any) -> T:
    # Threaded BLAS sums in another order, and results must not depend on --jobs.
    with _thread_pools().limit(limits=1):
        return function(item)


@cache
def _dask_client(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: install eegrepro's 'dask' extra.") from None
    try:
        return Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address}: {error}") from None


def _backend() -> parallel_config:
    if address := os.environ.get("EEGREPRO_SCHEDULER"):
        return parallel_config("dask", n_jobs=-1, client=_dask_client(address))
    jobs = int(os.environ.get("EEGREPRO_JOBS") or -1)
    return parallel_config("loky", n_jobs=jobs, inner_max_num_threads=1)


def parallel_map(function: Callable[[Any], T], items: Sequence[Any], description: str) -> list[T]:
    """`[function(item) for item in items]`, with progress, on $EEGREPRO_JOBS processes."""
    if len(items) <= 1:
        return [_on_one_thread(function, item) for item in items]
    with _backend():
        tasks = (delayed(_on_one_thread)(function, item) for item in items)
        return list(track(Parallel(return_as="generator")(tasks), description, len(items)))

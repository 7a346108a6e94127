"""Cohorts: public data sets, the user's folders and simulations."""

from eegrepro.datasets.effects import Coupling, Power, Slowing
from eegrepro.datasets.registry import load
from eegrepro.datasets.simulator import simulate

__all__ = ["Coupling", "Power", "Slowing", "load", "simulate"]

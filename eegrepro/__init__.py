"""Parts for replicating EEG machine-learning papers. The notebooks put them together."""

__version__ = "0.1.0"

"""Executes the notebooks and renders them. Private: the command line is its interface."""

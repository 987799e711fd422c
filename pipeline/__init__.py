"""The stages, one way: read > validate > reconstruct > estimate > combine > export > report."""

__version__ = "0.1.0"

"""Instances from files: the readers, the catalogue and downloads."""

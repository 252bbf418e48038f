"""Measuring and tuning a voice on its own recordings."""

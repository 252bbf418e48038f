"""Choosing the pieces of recording that say a sentence."""

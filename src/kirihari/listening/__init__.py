"""Blind listening tests: their trials, their page, the answers, and what the answers show."""

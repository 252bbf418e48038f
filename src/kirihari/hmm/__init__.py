"""Trellis kernels, Gaussians and trees. They know nothing of speech."""

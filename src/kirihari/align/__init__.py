"""Phone segmentation with speaker-dependent HMMs."""

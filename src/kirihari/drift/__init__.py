"""How a voice changes between recording days (Kawai et al. 2006, sections 5.2 and 10)."""

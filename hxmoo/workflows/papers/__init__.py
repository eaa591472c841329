"""Each paper, recomputed."""

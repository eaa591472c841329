"""The public calls, which tie the other packages together."""

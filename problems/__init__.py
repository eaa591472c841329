"""The bundled exchanger models."""

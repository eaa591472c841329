"""The bundled studies and benchmark suites."""

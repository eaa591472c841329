"""Standard values, in SI."""

ATMOSPHERE = 101_325.0
GRAVITY = 9.80665

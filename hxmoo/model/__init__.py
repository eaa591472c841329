"""What an exchanger model is made of."""

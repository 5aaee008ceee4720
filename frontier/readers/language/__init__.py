"""What labels and titles mean, in several languages."""

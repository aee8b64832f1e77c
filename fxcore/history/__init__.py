"""Real exchange rates."""

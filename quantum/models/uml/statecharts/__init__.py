"""State machines, their events, and what taking a transition does."""

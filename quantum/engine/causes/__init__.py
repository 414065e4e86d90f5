"""Why a hazard happens: its most probable paths, its minimal causes, their order and their probabilities."""

"""What each command does: it takes a model through the pipeline."""

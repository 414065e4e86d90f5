"""Many analyses of one model: sweeps, uncertain parameters and optimisation."""

"""The names of the cases whose answers are known."""

CASES = [
    "two_of_three", "ordered_pair", "cold_spares", "dedicated_repair", "queued_repair", "propagation",
    "failure_on_demand", "repairable_pairs", "stiff_and_rare", "clocked_demand", "clocked_glitches",
]  # fmt: skip

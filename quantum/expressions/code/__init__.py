"""Text that was not written for QuantUM: C++, Python and prose. It is cut into pieces, and never run."""

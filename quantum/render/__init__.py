"""Results as pictures, text, JSON and HTML."""

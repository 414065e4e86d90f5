"""The safety file: annotations and bindings in TOML, beside an untouched design."""

"""Results as text, JSON, tables, pictures, a report, and files for other tools."""

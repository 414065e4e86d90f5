"""What the jobs find, as plain data. Every output is written from it."""

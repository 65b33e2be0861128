"""The rule tables, shipped as data."""

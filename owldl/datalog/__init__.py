"""The rule language: syntax, checks and rewrites. Private."""

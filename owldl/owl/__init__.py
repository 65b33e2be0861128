"""The rule tables, and their translation against an ontology's axioms. Private."""

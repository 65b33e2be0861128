"""Rules as relational algebra. Private."""

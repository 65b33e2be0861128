"""One worker's share of a closure. Private."""

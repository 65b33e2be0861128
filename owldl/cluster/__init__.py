"""Where workers run, and how they exchange rows. Private."""

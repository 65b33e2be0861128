"""The term dictionary, readers and writers. Private."""

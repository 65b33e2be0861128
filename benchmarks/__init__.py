"""Times owldl beside other engines. Run `python -m benchmarks --help` from the top of the repository."""

"""SPARQL: a query becomes rules for the engine, and steps on tables for what rules cannot say."""

"""Evaluation of plans on sorted integer arrays. Private."""

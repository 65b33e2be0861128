"""An exact, fast OWL 2 RL reasoner."""

from owldl.errors import OwldlError

__all__ = ["OwldlError"]

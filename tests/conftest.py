import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture
def threads(monkeypatch):
    """Runs the workers of a job as threads, in place of processes."""
    from tests.threads import Threads

    monkeypatch.setattr("owldl.cluster.processes.Processes", lambda size, listener: Threads(size))

import logging

import pytest


@pytest.fixture(scope="module")
def distributed():
    """Import it before `dask.config.set`, which would take its defaults away again on leaving."""
    return pytest.importorskip("distributed")


def local_cluster(workers, **options):
    return pytest.importorskip("distributed").LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        memory_limit=0,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        silence_logs=logging.CRITICAL,
        **options,
    )


@pytest.fixture(scope="module")
def three_workers(distributed):
    # A LocalCluster would give up for good a worker that happens to be down 15 s after an earlier death.
    patient = pytest.importorskip("dask").config.set({"distributed.deploy.lost-worker-timeout": "1h"})
    with patient, local_cluster(3) as cluster, distributed.Client(cluster, set_as_default=False) as client:
        yield client


@pytest.fixture
def client(three_workers):
    """Dask replaces a worker that an earlier test has killed."""
    three_workers.wait_for_workers(3, timeout=60)
    return three_workers


@pytest.fixture
def new_cluster():
    return local_cluster

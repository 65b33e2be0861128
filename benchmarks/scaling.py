"""Memory and traffic by the number of partitions, as the workers themselves report them."""

from contextlib import contextmanager

DASK_WORKERS = {f"owldl-dask-{count}": count for count in (1, 2, 4, 8)}

HEADER = ["case", "engine", "peak MB a worker", "fullest worker", "MB sent", "bytes sent a triple"]


@contextmanager
def scheduler_for(engine):
    """The options that name a cluster, which is new so that its peak memory is that of one run."""
    if engine not in DASK_WORKERS:
        yield []
        return
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=DASK_WORKERS[engine],
        threads_per_worker=1,
        memory_limit=0,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    ) as cluster:
        yield ["--scheduler", cluster.scheduler_address]


def rows(results):
    """A triple is one of the closure. The peak is that of the worker with the highest."""
    for result in results:
        if result["case"].startswith("scaling") and result["stats"]:
            workers = result["stats"]["workers"]
            facts = [worker["facts"] for worker in workers]
            sent = sum(worker["bytes_sent"] for worker in workers)
            yield [
                result["case"],
                result["engine"],
                f"{max(worker['peak_bytes'] for worker in workers) / 1e6:,.0f}",
                f"{max(facts) / sum(facts):.1%}",
                f"{sent / 1e6:,.0f}",
                f"{sent / result['facts']:.1f}",
            ]

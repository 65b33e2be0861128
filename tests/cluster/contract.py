"""What holds of every cluster with more than one worker. A subclass provides the fixture `cluster`."""

import numpy as np
import pytest

from owldl.cluster import remote
from owldl.errors import InputError, RunError
from tests.cluster import jobs

LARGE = 1_500_000  # numbers of eight bytes: several times what a socket holds


class Contract:
    @pytest.mark.parametrize("shape", ["empty", "all", "up", "down", "to-one", "mixed"])
    def test_no_size_of_message_deadlocks(self, cluster, shape):
        senders, receivers = np.indices((cluster.size, cluster.size))
        large = LARGE if cluster.size < 9 else LARGE // 2
        lengths = {
            "empty": 0 * senders,
            "all": large + 0 * senders,
            "up": large * (senders < receivers),
            "down": large * (senders > receivers),
            "to-one": large * (receivers == 0),
            "mixed": np.array([0, 1, 2047, 2048, large])[(senders * 3 + receivers) % 5],
        }[shape]
        assert all(cluster.call(jobs.swap, lengths))

    @pytest.mark.parametrize(
        ("how", "kind", "message"),
        [
            ("input", InputError, "bad on 1"),
            ("bug", KeyError, "In worker"),
            ("memory", RunError, "out of memory"),
            ("thread", RunError, "out of memory"),
            ("odd", Exception, "odd error"),
            ("message", TypeError, "pickle"),
        ],
    )
    def test_an_error_on_one_worker_leaves_the_cluster_usable(self, cluster, how, kind, message):
        with pytest.raises(kind, match=message):
            cluster.call(jobs.fail, [1], how)
        self.check_usable(cluster)

    def test_of_several_errors_the_first_workers_is_raised(self, cluster, monkeypatch):
        monkeypatch.setattr(remote, "GRACE", 120)
        with pytest.raises(InputError, match="bad on 0"):
            cluster.call(jobs.fail, range(cluster.size), "input")

    def test_an_argument_that_cannot_be_sent_leaves_the_cluster_usable(self, cluster):
        with pytest.raises(TypeError):
            cluster.call(jobs.swap, (x for x in ()))
        self.check_usable(cluster)

    def test_an_error_does_not_wait_for_a_busy_peer(self, cluster, tmp_path, monkeypatch):
        monkeypatch.setattr(remote, "GRACE", 0.05)
        with pytest.raises(InputError, match="early"):
            cluster.call(jobs.fail_beside_busy, str(tmp_path / "go"))
        (tmp_path / "go").touch()
        self.check_usable(cluster)
        assert (tmp_path / "go").read_text() == "done"

    @staticmethod
    def check_usable(cluster):
        assert cluster.call(jobs.rank_sum) == [sum(range(cluster.size))] * cluster.size

import pytest

from tests.server.serving import serving


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("server"), "--timeout", 600) as running:
        yield running

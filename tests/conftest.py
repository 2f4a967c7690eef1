import json
import multiprocessing

import pytest
from hypothesis import HealthCheck, settings

from checkers.verify import documents
from tests.schemas import assert_fits_schema

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _every_valid_document_fits_its_schema():
    """Validates after the test, so that its time limits are not spent on this."""
    answer_for, valid = documents.answer_for, set()

    def noting(document, market):
        answer = answer_for(document, market)
        valid.add(json.dumps(document, default=float))
        return answer

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(documents, "answer_for", noting)
        yield
    for text in valid:
        assert_fits_schema(json.loads(text))


@pytest.fixture
def start_method(request):
    """Workers are spawned, as on Windows and macOS, unless a parameter names another way."""
    before = multiprocessing.get_start_method(allow_none=True)
    multiprocessing.set_start_method(getattr(request, "param", "spawn"), force=True)
    yield
    multiprocessing.set_start_method(before, force=True)

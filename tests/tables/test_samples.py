import json
from collections import Counter
from pathlib import Path

import pytest

from fttc_exact import InputError
from tests.tables.support import market_of, rankings, refusals

pytestmark = pytest.mark.filterwarnings("ignore::fttc_exact.errors.ReadingNote")

SAMPLES = sorted(Path(__file__).parent.glob("samples/*/expected.json"))
REFUSED = {
    *("formula-never-computed", "grid-of-words", "inch-marks", "long-bids", "groups-and-no-names"),
    *(
        "names-and-ranks-alone",
        "ranks-alone",
        "ranks-alone-under-a-title",
        "ranks-from-zero-with-a-tie",
    ),
    "spaces-and-an-empty-corner",
}


def assert_as_meant(market, meant):
    assert rankings(market) == meant["prefers"]
    assert refusals(market) == meant.get("unacceptable", {})
    assert +Counter(market.supply) == meant.get("supply", dict.fromkeys(market.houses, 1))


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.parent.name)
def test_a_sample_is_read_as_meant_or_refused_with_its_place_and_flags(path, monkeypatch):
    monkeypatch.chdir(path.parent)
    meant = json.loads(path.read_text())
    flags = meant.get("flags", [])
    if path.parent.name in REFUSED:
        assert meant["may_refuse"]
        with pytest.raises(InputError, match=r"row \d|cell [A-Z]") as refusal:
            market_of(*meant["args"])
        assert all(flag in str(refusal.value) for flag in flags)
    else:
        assert_as_meant(market_of(*meant["args"]), meant)
    if flags:
        assert_as_meant(market_of(*meant["args"], *flags), meant)

"""Users' mechanisms that misbehave, importable by name from any worker."""

import os
from pathlib import Path

from fttc_exact import fttc


def raises(market):
    return fttc(market) if len(market.agents) < 2 else 1 / 0


def keeps_houses_back(market):
    return {}


def talks(market):
    print("chatter")
    return fttc(market).rows()


def dies_once(market):
    """FTTC, but the process that removes the file named by FUSE dies on the spot."""
    try:
        Path(os.environ["FUSE"]).unlink()
    except FileNotFoundError:
        return fttc(market)
    os._exit(1)

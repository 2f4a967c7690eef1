from .setting import *
from .verdicts import recheck_verdict


def recheck_document(d):
    s = Setting(d["market"], d.get("whole", False), d["assignment"])
    x = s.assignment(d["assignment"])
    for a, c in d["checks"].items():
        recheck_verdict(s, x, a, c)
    return []

"""The best whole lists of seats, fair chances among them, and the proof that none is better.

`problem.py` and `goals.py` say what is sought, `solving.py` finds it, and `answer.py` presents it.
"""

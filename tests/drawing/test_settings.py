"""A tuned number has a name and a reason."""

from tests.drawing.bare_numbers import bare_floats, unexplained

MOST_UNEXPLAINED = 31
"""Lower it as numbers are named; do not raise it."""


def test_unexplained_floats_do_not_multiply():
    found = unexplained()
    assert len(found) <= MOST_UNEXPLAINED, "\n".join(found)


def test_a_float_is_explained_only_by_a_name_with_a_reason():
    source = 'A = 1.5  # why\nB = 2.5\n"Why."\nC = 3.5\ndef f():\n d = 4.5j  # why\n e = 0.5 + 1e-9\n'
    assert bare_floats(source) == [(4, 3.5), (6, 4.5)]

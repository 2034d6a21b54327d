import pickle
from dataclasses import FrozenInstanceError, dataclass, field, replace

import pytest

from planmaker.frozen import frozen


def classes(decorator):
    @decorator
    class Empty:
        pass

    @decorator
    class One(Empty):
        x: float

    @decorator
    class Three(One):
        name: str = "A"
        remark: str = field(default="", compare=False, repr=False)

    return Empty, One, Three


def values(decorator):
    empty, one, three = classes(decorator)
    made = [empty(), empty(), one(1), one(1.0), one(2), three(1), three(1, "B"), three(1, remark="unseen")]
    return [*made, replace(three(1), name="B"), (1,)]


@frozen
class Named:
    name: str

    def __repr__(self):
        return self.name


def test_values_compare_hash_and_print_as_standard_frozen_dataclasses_do():
    ours, standard = values(frozen), values(dataclass(frozen=True))
    assert [[a == b for a in ours] for b in ours] == [[a == b for a in standard] for b in standard]
    assert list(map(hash, ours)) == list(map(hash, standard))
    assert list(map(repr, ours)) == list(map(repr, standard))


def test_without_eq_a_value_equals_only_itself():
    _, one, _ = classes(frozen(eq=False))
    first = one(1)
    assert len({first, first, one(1)}) == 2


def test_kw_only_refuses_positional_fields():
    _, one, _ = classes(frozen(kw_only=True))
    assert one(x=1).x == 1
    with pytest.raises(TypeError):
        one(1)


def test_a_class_keeps_its_own_methods_and_can_be_sent_to_a_worker():
    assert repr(pickle.loads(pickle.dumps(Named("A")))) == "A"


def test_a_guarded_value_refuses_assignment_at_run_time():
    @frozen(guarded=True)
    class Point:
        x: float
        name: str = "A"

    @dataclass(frozen=True)
    class UsersPoint(Point):
        y: float = 0

    for point in (Point(1), replace(Point(2), x=1), UsersPoint(1)):
        for name in ("x", "name"):
            with pytest.raises(FrozenInstanceError):
                setattr(point, name, 2)
            with pytest.raises(FrozenInstanceError):
                delattr(point, name)
        assert (point.x, point.name) == (1, "A")
    with pytest.raises(FrozenInstanceError):
        Point(1).other = 2


def test_each_value_gets_its_own_default_from_a_factory_even_through_a_parent():
    @frozen
    class Parent:
        items: list = field(default_factory=list)

    @frozen
    class Child(Parent):
        name: str = "A"

    assert Child().items == []
    assert Child().items is not Child().items


def test_named_fields_of_a_parent_come_after_a_child_s_positional_ones():
    @frozen(kw_only=True)
    class Parent:
        layer: str = ""

    @frozen
    class Child(Parent):
        start: int
        end: int = 2

    assert vars(Child(1, layer="a")) == {"start": 1, "end": 2, "layer": "a"}
    with pytest.raises(TypeError):
        Child(1, 2, "a")

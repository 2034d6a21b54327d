"""A frozen dataclass that is quick to define and to make.

`@dataclass(frozen=True)` compiles six methods for each class at every start, which came to a fifth of the
time of `draw`, and sets each field of each instance by a slow path. `@frozen` shares the comparisons among
all classes, and compiles one `__init__` for all that have as many fields. An assignment to a field is
refused by mypy; for the classes that the public interface hands to users, `guarded=True` refuses it at
run time too.
"""

from collections.abc import Callable, Sequence
from dataclasses import MISSING, Field, FrozenInstanceError, dataclass, field, fields
from functools import cache
from operator import attrgetter
from types import CodeType, FunctionType
from typing import Any, TypeVar, dataclass_transform, overload

Value = TypeVar("Value")


@overload
def frozen(cls: type[Value], /) -> type[Value]: ...
@overload
def frozen(
    *, eq: bool = True, kw_only: bool = False, guarded: bool = False
) -> Callable[[type[Value]], type[Value]]: ...
@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def frozen(cls: Any = None, /, *, eq: bool = True, kw_only: bool = False, guarded: bool = False) -> Any:
    """Takes the place of `@dataclass(frozen=True)`; `eq` and `kw_only` mean the same."""

    def decorate(cls: Any) -> Any:
        cls.__doc__ = cls.__doc__ or cls.__name__  # Or else dataclass would derive one from the signature.
        standard_init = _needs_standard_init(cls)
        dataclass(cls, init=standard_init, repr=False, eq=False, kw_only=kw_only)
        methods: dict[str, Any] = {"__repr__": _repr, **(_comparisons(cls) if eq else {})}
        if guarded:
            methods |= {"__setattr__": _set_once, "__delattr__": _refuse_change}
            cls.__dataclass_params__.frozen = True  # So that a standard frozen dataclass may inherit from it.
        if not standard_init:
            methods["__init__"] = _init(fields(cls))
        for name, method in methods.items():
            if vars(cls).get(name) is None:
                setattr(cls, name, method)
        return cls

    return decorate if cls is None else decorate(cls)


def _needs_standard_init(cls: Any) -> bool:
    """Whether making an instance takes more than storing the arguments."""
    declared = [*vars(cls).values(), *getattr(cls, "__dataclass_fields__", {}).values()]
    return hasattr(cls, "__post_init__") or any(
        isinstance(each, Field) and (each.default_factory is not MISSING or not each.init)
        for each in declared
    )


def _init(declared: Sequence[Field[Any]]) -> Callable[..., None]:
    """An `__init__` that stores these fields: the code for that many, with their names put in."""
    positional = [each for each in declared if not each.kw_only]
    named = [each for each in declared if each.kw_only]
    names = tuple(each.name for each in (*positional, *named))
    code = _storing_code(len(names)).replace(
        co_names=names,
        co_varnames=("self", *names),
        co_argcount=1 + len(positional),
        co_kwonlyargcount=len(named),
    )
    init = FunctionType(code, {})
    init.__defaults__ = tuple(each.default for each in positional if each.default is not MISSING)
    init.__kwdefaults__ = {each.name: each.default for each in named if each.default is not MISSING}
    return init


@cache
def _storing_code(count: int) -> CodeType:
    """The code of `def __init__(self, f0, f1, …): self.f0 = f0; self.f1 = f1; …`."""
    names = [f"f{index}" for index in range(count)]
    body = "; ".join(f"self.{name} = {name}" for name in names) or "pass"
    made: dict[str, FunctionType] = {}
    exec(f"def __init__({', '.join(['self', *names])}): {body}", made)
    return made["__init__"].__code__


def _set_once(self: Any, name: str, value: Any) -> None:
    """A `__setattr__` that lets `__init__` store each field, and refuses everything else."""
    if name in vars(self) or name not in self.__dataclass_fields__:
        _refuse_change(self, name)
    vars(self)[name] = value


def _refuse_change(self: Any, name: str) -> None:
    raise FrozenInstanceError(f"cannot change field {name!r}")


def _repr(self: Any) -> str:
    shown = (f"{each.name}={getattr(self, each.name)!r}" for each in fields(self) if each.repr)
    return f"{type(self).__qualname__}({', '.join(shown)})"


def _comparisons(cls: Any) -> dict[str, Callable[..., Any]]:
    """`__eq__` and `__hash__` by the values of the fields, as dataclass would write them."""
    names = [each.name for each in fields(cls) if each.compare]

    def as_tuple(self: Any) -> tuple[Any, ...]:
        return tuple(getattr(self, name) for name in names)

    # attrgetter is quicker, but gives a tuple only for two names or more.
    values = attrgetter(*names) if len(names) > 1 else as_tuple

    def equal(self: Any, other: Any) -> Any:
        return values(self) == values(other) if type(other) is type(self) else NotImplemented

    return {"__eq__": equal, "__hash__": lambda self: hash(values(self))}

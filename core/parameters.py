"""Each parameter is defined once, with `param`. Validation, controls and docs follow from that."""

import re
import types
import typing
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationInfo, field_validator
from pydantic.fields import FieldInfo

Picks = Literal["", "price", "profile"]


def _currency_code(code: str) -> str:
    if not re.fullmatch("([A-Za-z]{3})?", code.strip()):
        raise ValueError(f"found '{code[:20]}'; give a code of three letters, such as EUR.")
    return code.strip().upper()


Currency = Annotated[str, AfterValidator(_currency_code)]  # an ISO code; empty if not stated


@dataclass(frozen=True)
class About:
    """What people need to know about a parameter. See `param`."""

    label: str
    help: str
    unit: str = ""
    ge: float | None = None
    gt: float | None = None
    le: float | None = None
    lt: float | None = None
    slider: tuple[float, float, float] | None = None
    picks: Picks = ""
    sensitivity: bool = True
    control: bool = True


def param(
    default: Any,
    label: str,
    help: str,
    *,
    unit: str = "",
    ge: float | None = None,
    gt: float | None = None,
    le: float | None = None,
    lt: float | None = None,
    items: tuple[int, int] | None = None,
    slider: tuple[float, float, float] | None = None,
    picks: Picks = "",
    sensitivity: bool = True,
    control: bool = True,
) -> Any:
    """Define a field of a `Section`.

    The field may be a float, int, bool, str, Literal or Section; a tuple of floats, ints, strs or
    Sections; or a float, int or str that may be None. TOML has no null, so only a parameter whose
    default is None may be None.

    unit: "%" marks a fraction that is shown as a percentage, also as in "% a year". "{currency}"
        stands for the scenario's currency.
    ge, gt, le, lt: the valid range, of each element in the case of a tuple.
    items: the fewest and most elements of a tuple.
    slider: lowest, highest and step, for the few inputs that drive the answer.
    picks: the value names a library series of this kind or, outside the browser, a file.
    sensitivity: False for a setting of the method, such as a seed, that is no assumption to vary.
    control: False for a parameter that is set only in files.
    """
    about = About(label, help, unit, ge, gt, le, lt, slider, picks, sensitivity, control)
    fewest, most = items or (None, None)
    field: Any = Field(default, description=help, min_length=fewest, max_length=most)
    field.metadata.append(about)
    return field


class Section(BaseModel):
    """A frozen group of parameters.

    For a rule across fields, raise `InputError(message, field)` from a pydantic model validator,
    with `field` relative to the section.
    """

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True
    )

    @field_validator("*", mode="before")
    @classmethod
    def _accept_one_for_a_list(cls, value: Any, info: ValidationInfo) -> Any:
        shape = shape_of(cls.model_fields[str(info.field_name)])
        if shape.many and not isinstance(value, list | tuple):
            value = (value,)
        if shape.item in (float, int) and any(isinstance(v, bool) for v in _each(value)):
            raise ValueError("found true or false; give a number.")
        return value

    @field_validator("*")
    @classmethod
    def _keep_in_range(cls, value: Any, info: ValidationInfo) -> Any:
        about = about_of(cls.model_fields[str(info.field_name)])
        for number in _each(value):
            if isinstance(number, int | float) and not in_range(number, about):
                raise ValueError(_out_of_range(number, about))
        return value


@dataclass(frozen=True)
class Shape:
    """A field's type, taken apart."""

    item: Any  # float, int, bool, str or a Section class
    many: bool
    optional: bool
    choices: tuple[Any, ...]


@dataclass(frozen=True)
class Parameter:
    """One value of a scenario with its definition."""

    key: str  # dotted, with positions in lists of sections: "technologies.0.capex"
    value: Any
    default: Any
    about: About
    shape: Shape
    within: tuple[str, ...]  # labels of the sections, and names of the list entries, it sits in


@cache
def about_of(field: FieldInfo) -> About:
    """The definition given to `param`."""
    return next(entry for entry in field.metadata if isinstance(entry, About))


@cache
def shape_of(field: FieldInfo) -> Shape:
    """Whether a field is optional or a tuple, and of what."""
    kind: Any = field.annotation
    optional = typing.get_origin(kind) in (types.UnionType, typing.Union)
    if optional:
        kind = typing.get_args(kind)[0]
    many = typing.get_origin(kind) is tuple
    if many:
        kind = typing.get_args(kind)[0]
    choices = typing.get_args(kind) if typing.get_origin(kind) is Literal else ()
    return Shape(type(choices[0]) if choices else kind, many, optional, choices)


def is_section(kind: Any) -> bool:
    """Whether a `Shape.item` is a group of parameters."""
    return isinstance(kind, type) and issubclass(kind, Section)


def walk(section: Section, prefix: str = "", within: tuple[str, ...] = ()) -> Iterator[Parameter]:
    """Every plain value of `section` and of the sections inside it, in order of definition."""
    for name, field in type(section).model_fields.items():
        value, about, shape = getattr(section, name), about_of(field), shape_of(field)
        if not is_section(shape.item):
            yield Parameter(prefix + name, value, field.default, about, shape, within)
        elif shape.many:
            for index, entry in enumerate(value):
                label = getattr(entry, "name", "") or f"{about.label} {index + 1}"
                yield from walk(entry, f"{prefix}{name}.{index}.", (*within, label))
        else:
            yield from walk(value, f"{prefix}{name}.", (*within, about.label))


def in_range(number: float, about: About) -> bool:
    """Whether `number` is valid for the parameter."""
    return (
        (about.ge is None or number >= about.ge)
        and (about.gt is None or number > about.gt)
        and (about.le is None or number <= about.le)
        and (about.lt is None or number < about.lt)
    )


def range_text(about: About, scale: float = 1) -> str:
    """The valid range in words, such as "above 0 and at most 1"."""
    limits = {"at least": about.ge, "above": about.gt, "at most": about.le, "below": about.lt}
    return " and ".join(
        f"{word} {limit * scale:,.15g}" for word, limit in limits.items() if limit is not None
    )


def _out_of_range(number: float, about: About) -> str:
    found = f"{number:,}" if isinstance(number, int) else f"{number:,.15g}"
    message = f"found {found}; it must be {range_text(about)}."
    if about.unit.startswith("%") and abs(number) < 1e6 and in_range(number / 100, about):
        message += f" Rates are fractions: for {number:g}% write {number / 100:g}."
    return message


def _each(value: Any) -> tuple[Any, ...]:
    return tuple(value) if isinstance(value, list | tuple) else (value,)

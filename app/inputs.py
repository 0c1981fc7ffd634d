"""A scenario's inputs as people read them: labels with units, and percentages for fractions."""

from typing import Any

from headrace.app.numbers import formatted, number, unit_text
from headrace.core.parameters import Parameter


def scale_of(unit: str) -> int:
    """What a stored value in this unit is multiplied by to be shown."""
    return 100 if unit.startswith("%") else 1


def full_label(parameter: Parameter) -> str:
    """A label that stands alone: an entry of a list is named too, as in "Gas: Capex"."""
    in_list = any(part.isdecimal() for part in parameter.key.split("."))
    return f"{parameter.within[-1]}: {parameter.about.label}" if in_list else parameter.about.label


def with_unit(label: str, unit: str, currency: str) -> str:
    """A label such as "Capex (€/kW)"."""
    return f"{label} ({unit_text(unit, currency)})" if unit else label


def quantity(value: float, unit: str, currency: str, digits: int | None = None) -> str:
    """A stored value with its unit, such as "6.5%" or "1,310 €/kW"; whole if `digits` is None."""
    return _attach(_number(value, unit, digits), unit, currency)


def value_text(parameter: Parameter, currency: str) -> str:
    """Any parameter's value, unrounded."""
    value, unit = parameter.value, parameter.about.unit
    values = value if isinstance(value, tuple) else (value,)
    if value is None or value == "" or not values:
        return "not set"
    if isinstance(value, bool):
        return "yes" if value else "no"
    separator = "; " if any("," in _text(v, unit) for v in values) else ", "
    return _attach(separator.join(_text(v, unit) for v in values), unit, currency)


def _text(value: Any, unit: str) -> str:
    if isinstance(value, str) or (isinstance(value, int) and not unit):  # a name, year or seed
        return str(value)
    return _number(value, unit, None)


def _number(value: float, unit: str, digits: int | None) -> str:
    shown = value * scale_of(unit)
    if digits is None:
        return formatted(shown, ",.12g")
    text = number(shown, digits)
    return text.rstrip("0").rstrip(".") if "." in text else text


def _attach(text: str, unit: str, currency: str) -> str:
    space = "" if unit.startswith("%") or not unit else "\N{NO-BREAK SPACE}"
    return f"{text}{space}{unit_text(unit, currency)}"


def in_sentence(label: str) -> str:
    """A label inside a sentence: "capex", but still "NPV now" and "Gas: Capex"."""
    keeps_capital = ":" in label or label[1:2].isupper()
    return label if keeps_capital else label[:1].lower() + label[1:]

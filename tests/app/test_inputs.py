import pytest

from headrace.app.inputs import quantity


@pytest.mark.parametrize(
    ("value", "unit", "text"),
    [
        (0.07, "% a year", "7% a year"),
        (1310, "{currency}/kW", "1,310 €/kW"),
        (100.5, "MW", "100.5 MW"),
        (422e6, "{currency}", "€422 m"),
        (1.05e9, "{currency}", "€1.05 bn"),
        (1, "years", "1 year"),
        (10, "years", "10 years"),
    ],
)
def test_a_quantity_reads_as_it_was_typed(value, unit, text):
    assert quantity(value, unit, "EUR", 4).replace("\xa0", " ") == text

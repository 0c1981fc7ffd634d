"""Load a market's prices, and see what drives the value of storage in it."""

from headrace.app.ui.prices.page import prices_page

prices_page()

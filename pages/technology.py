"""Which kind of plant, at what price and size?"""

from headrace.app.ui.page import model_page

model_page("sizing")

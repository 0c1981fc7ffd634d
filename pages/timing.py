"""Build now or wait, and how big?"""

from headrace.app.ui.page import model_page

model_page("storage")

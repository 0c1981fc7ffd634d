"""Where does storage pay?"""

from headrace.app.ui.page import model_page

model_page("screening")

"""Where does storage pay?"""

from headrace.app.ui.markets import asked_for_what_is_missing, offer_timing
from headrace.app.ui.page import model_page

if not asked_for_what_is_missing():
    model_page("screening", offer_timing)

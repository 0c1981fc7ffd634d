"""What premium or subsidy makes storage beside wind pay?"""

from headrace.app.ui.page import model_page

model_page("wind_hydro")

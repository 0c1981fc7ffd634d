"""What does a plant earn, and how?"""

from headrace.app.ui.page import model_page

model_page("backtest")

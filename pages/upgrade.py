"""Refurbish a hydropower plant, or enlarge it?"""

from headrace.app.ui.page import model_page

model_page("upgrade")

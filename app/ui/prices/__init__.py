"""Private: the parts of the Prices page, and the uploader that other pages borrow."""

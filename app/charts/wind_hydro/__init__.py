"""Charts and tables of wind with storage."""

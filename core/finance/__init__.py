"""Private: discounting, project cash flows and their metrics."""

"""Private: how people meet the core. Only the `headrace` command is public."""

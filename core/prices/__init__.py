"""Private: price series, and how they are read, fetched and kept."""

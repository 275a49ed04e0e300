"""Questions, the reading of typed answers and of files, and marking."""

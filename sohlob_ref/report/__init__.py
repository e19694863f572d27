"""Text and pages for people to read. Internal: reach it through the commands."""

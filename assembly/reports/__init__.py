"""From a solved state to tables, pictures and pages."""

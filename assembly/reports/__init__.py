"""Results as files: the HTML page, CSV, JSON, xlsx and VTU."""

"""The models that `deltaik example` prints. They keep to ASCII, which survives every console and redirection."""

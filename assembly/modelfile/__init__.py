"""Model files: bytes → a document of tables and lists → an `Assembly`, and back."""

"""The loads that users state."""

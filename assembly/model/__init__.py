"""What the user states: parts, connections and load cases. Nothing here solves."""

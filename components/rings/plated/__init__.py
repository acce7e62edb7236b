"""The ring of Sanders walls, with its diaphragms and arms."""

"""The second force-method system: forces at pads, links and brackets, which couple the harmonics."""

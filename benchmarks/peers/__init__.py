"""What a researcher would use instead. These need the `peers` extra."""

"""The compiled loops of the two searches, and the bookkeeping that they share."""

"""How much memory there is, how much is in use, and what happens when it runs out."""

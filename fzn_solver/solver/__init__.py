"""One search of one model, for every caller: alone, or with workers."""

"""Jobs: frozen inputs, the queue, and the warm processes that work them out."""

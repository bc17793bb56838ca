"""What holds a request to its time and its memory: child processes, the places they work in, and the buffers."""

"""Starting the program: under gunicorn or for one request, with its kernels compiled and cached."""

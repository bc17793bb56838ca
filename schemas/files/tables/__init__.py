"""From the columns of a file to the fields of a request, for each kind of table."""

"""What explains a figure: its parts by position, group and risk class, and each position's analytics."""

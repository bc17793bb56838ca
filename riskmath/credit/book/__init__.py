"""A loan book as sent, and as checked and valued."""

"""The memo: one dam and its pool levels on a few printable pages."""

"""What damstat keeps on disk: the shipped data, the processed tables and the output folder."""

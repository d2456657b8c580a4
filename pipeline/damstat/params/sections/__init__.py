"""One module for each section of params.yaml."""

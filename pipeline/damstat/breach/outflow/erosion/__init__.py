"""A breach that grows by excess shear. It is a cross-check, and never feeds the recommended values."""

"""Tables, figures and the page. Everything here reads the processed tables and estimates nothing."""

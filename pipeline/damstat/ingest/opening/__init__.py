"""From the bytes of a file, in any format that is read, to sheets of text cells."""

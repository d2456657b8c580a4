"""From a breach to the flood that it releases. Everything here is in metres and seconds."""

"""What the user gets back: frames, envelopes and summaries."""

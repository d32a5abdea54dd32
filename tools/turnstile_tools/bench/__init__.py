"""The parts of `turnstile bench`. docs/performance.md gives the method."""

"""The implementations under test. Each runs in its own process, so it can hang or die safely."""
